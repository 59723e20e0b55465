"""The engine: a plan and a now go in, a schedule comes out."""
