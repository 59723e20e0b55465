"""Two versions of a plan side by side: what moved and why, what edits would do, and which edit would help.

Nothing here reads or writes. `sync/baselines.py` and `sync/whatif.py` bring the versions from the graph.
"""
