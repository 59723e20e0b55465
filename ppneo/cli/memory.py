"""How a process that syncs treats its memory. These settings are global, so the Python API leaves them alone."""

import ctypes
import gc
import platform

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3
_MEGABYTE = 2**20


def collect_seldom() -> None:
    """A batch arrives as many short lists, and searching those for cycles takes longer than decoding them."""
    gc.set_threshold(100_000)


def return_large_arrays() -> None:
    """glibc keeps freed blocks of up to 32 MB, in a heap for each thread. Have it hand those over 2 MB back at once."""
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_MMAP_THRESHOLD, 2 * _MEGABYTE)
        mallopt(_TRIM_THRESHOLD, 8 * _MEGABYTE)
