"""What people plan and what ppneo makes of it, as columns of arrays."""
