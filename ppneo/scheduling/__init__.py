"""The engine: a plan and a now go in, a schedule comes out. Start at `engine.py`; docs/engine.md has the map."""
