"""Factorising a sparse, symmetric stiffness matrix."""
