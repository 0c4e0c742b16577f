"""First-order analysis: assembly, solution and superposition."""
