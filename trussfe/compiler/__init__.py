"""Kernels and their cache, and recorded arithmetic turned into vector code. It knows nothing of frames."""
