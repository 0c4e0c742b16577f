"""Readers and writers of model files, drawings, meshes and spreadsheets."""
