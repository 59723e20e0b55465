"""The experiments of the thesis, redone with ppneo. `docs/thesis.md` sets the two side by side."""
