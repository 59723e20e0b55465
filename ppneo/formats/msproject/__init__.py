"""MS Project XML, and the files that MPXJ can turn into it.

`reader.py` makes an outline, with `fields.py`, `calendars.py`, `resources.py`, `assignments.py`, `progress.py`,
`links.py` and `placing.py`. `converter.py` runs MPXJ for it, and `source_counts.py` checks the result.

`writer.py` writes an outline, with `elements.py`. `showing.py` works out what other tools must be shown to arrive at
our dates, `origins.py` notes the truth beside it, and `exported.py` goes back from the one to the other on import.
"""
