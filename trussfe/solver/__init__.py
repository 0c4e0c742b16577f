"""The analysis of a model, to displacements and an immutable result, for one frame or for a batch."""
