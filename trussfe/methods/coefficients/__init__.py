"""Moment coefficients k_mom, computed from a truss's frame."""
