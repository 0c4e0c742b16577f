"""The hand methods that trussfe adds to the papers', which bound a W-truss's moments."""
