"""Divides a graph into even parts with a light *cut*, which is the weight of the edges between parts.

`partition.py` is the entry point. The method is multilevel: coarsen the graph by matching (`coarsen.py`), split the
coarsest graph (`split.py`), and refine the parts on each level on the way back (`refine.py`). `multilevel.py` runs
those steps, and `renew.py` replaces a cut that has drifted. The thesis gives the matching algorithms, but no
partitioner.
"""
