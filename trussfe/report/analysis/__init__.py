"""Tables of a model, its loads and its results."""
