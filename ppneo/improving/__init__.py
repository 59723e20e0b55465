"""`ppneo improve`: searches for an order of work that gives a better schedule. It does no I/O.

`improve.py` is the way in. `finder.py` shares the time among the components. `search.py` spends it on one, with
`tabu.py` for a shop, `genetic.py` for a project with pools, and `local_search.py` for any plan at all. Whatever they
find is judged by the scheduler itself.
"""
