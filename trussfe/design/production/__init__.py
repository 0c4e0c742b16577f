"""The factory's papers: the cutting list and the plate list of a checked truss."""
