"""The vibration of a floor, by EN 1995-1-1, 7.3.3."""
