"""How sure a date is: the scheduler, run many times on sampled work. `forecast.py` is the entry point.

`history.py` learns how far estimates miss, and `sampling.py` draws from that or from an activity's own range.
`simulation.py` schedules the draws, on a network that `reshaping.py` has made cheap to run. `chains.py` finds what was
critical in them, and `tally.py` keeps the outcomes in bounded memory. `workers.py` shares the runs among threads or
ranks.
"""
