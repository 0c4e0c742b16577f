"""This project's own hand methods, which bound a W-truss's moments."""
