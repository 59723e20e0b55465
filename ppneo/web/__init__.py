"""`ppneo web` and `ppneo gantt`: the schedule as a page.

`server.py` runs `app.py`, whose routes each hand over to the file of one view. `access.py` stands before them all.
What runs in the browser is in `page/`, as plain modules that need no build.
"""
