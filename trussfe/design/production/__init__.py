"""What goes to the factory: the cutting list and the plate list of a checked truss."""
