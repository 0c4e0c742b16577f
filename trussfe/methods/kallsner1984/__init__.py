"""Källsner's method for a W-truss (CIB-W18/17-14-3)."""
