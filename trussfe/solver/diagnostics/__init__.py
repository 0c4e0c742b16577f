"""Finding what is wrong with a frame: mechanisms, unjoined members and large changes of shape."""
