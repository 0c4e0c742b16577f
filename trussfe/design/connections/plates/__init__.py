"""Nail plates, by EN 1995-1-1, 8.8: their rules, their check and their choice."""
