"""Joints with nails, bolts or dowels, and the design forces at every joint."""
