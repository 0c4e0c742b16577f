"""The kinds of connection: what each adds to the frame, and how it is checked."""
