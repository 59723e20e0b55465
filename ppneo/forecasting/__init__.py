"""How sure a date is: the scheduler, run many times on sampled work. `forecast.py` is the entry point.

`history.py` learns how far estimates miss, and `sampling.py` draws from that or from an activity's own range.
`simulation.py` schedules the draws, `chains.py` finds what was critical in them, and `tally.py` keeps the outcomes in
bounded memory. `workers.py` spreads the runs over threads or ranks.
"""
