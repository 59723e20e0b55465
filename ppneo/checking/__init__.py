"""Verifies a stored schedule against its plan, with none of the code that made it."""
