"""Runs a task on several MPI ranks, which are processes that exchange messages.

The caller sees the ranks as a `Team`, and a task sees the other ranks as a `World`. A team is either launched by ppneo
(`launched.py`) or was started by the user's own `mpiexec` (`joined.py`). Matching, forecasts and syncs run on ranks.
"""
