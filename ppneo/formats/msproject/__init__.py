"""MS Project XML, and the files that MPXJ can turn into it.

`reader.py` makes an outline, with `fields.py`, `calendars.py` and `resources.py`. `writer.py` writes one, with
`elements.py`. `origins.py` serves both.
"""
