"""Riberholt's simplified method for a W-truss (CIB-W18/17-14-2), and his parameter studies."""
