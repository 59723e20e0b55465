"""A plan as project tools and spreadsheets see it: indented tasks, resources and calendars.

    import:  a reader -> Outline -> restoring.py -> fitting.py -> to_draft.py -> Draft
    export:  Draft -> from_draft.py -> Outline -> a writer

`model.py` has the outline itself, and `origin.py` what an export notes so that it can be imported again.
`working_time.py` turns work into a duration and back.
"""
