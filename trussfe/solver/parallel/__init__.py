"""Running tasks on threads and in other processes."""
