"""Weighted matching, a file an algorithm. A matching is the array of each vertex's mate, or `NONE`."""
