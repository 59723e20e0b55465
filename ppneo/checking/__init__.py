"""`ppneo check`: verifies a stored schedule against its plan, with none of the code that made it.

This folder repeats on purpose much that `ppneo.plan` and the engine have: property names, defaults, the reading of
calendars, and the rule of who does an activity. A mistake in shared code would pass its own check, so do not merge
them; `scripts/lint` refuses such imports. A new input that moves dates needs a rule here as well.
"""
