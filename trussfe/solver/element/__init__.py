"""The beam element with its joints, and the fields along it."""
