"""Divides a graph into even parts with a light cut: coarsen, split, refine."""
