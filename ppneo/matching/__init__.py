"""Weighted matching (chapter 3 of the thesis), with a file for each algorithm.

`named.py` is the entry point, and runs one of `algorithms.py` in one of three ways: once on a `Graph`, one update at a
time (`matcher.py`), or on several ranks (`on_ranks.py`).

A matching is an array `mate`, which holds for each vertex the vertex that it is matched to, or `NONE` if it is free.
Costs are given for V vertices and E edges.
"""
