"""The base of every error that ppneo raises on purpose."""


class PpneoError(Exception):
    """Nothing could be done. The message names the thing at fault and the mend."""
