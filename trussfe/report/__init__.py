"""Results as tables, as notebook output, and as pages to print."""
