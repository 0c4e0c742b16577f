"""Actions: their partial factors, how load cases combine, and where an imposed load may stand."""
