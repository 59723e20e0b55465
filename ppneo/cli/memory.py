"""How a command treats its memory. These settings are global, so the Python API leaves them alone."""

import atexit
import ctypes
import gc
import platform

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8
"""The numbers of these settings in glibc's `mallopt`."""
_MEGABYTE = 2**20


def collect_seldom() -> None:
    """Run the garbage collector less often.

    A plan arrives as many short lists, and searching those for cycles takes longer than decoding them.
    """
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # This skips the collection at the exit.


def return_large_arrays() -> None:
    """Give freed arrays back to the system at once, to lower the peak. glibc would keep blocks of up to 32 MB."""
    _tell_glibc(_MMAP_THRESHOLD, 2 * _MEGABYTE)
    _tell_glibc(_TRIM_THRESHOLD, 8 * _MEGABYTE)


def share_one_heap() -> None:
    """Use one heap for all threads, so that a pass can reuse what the last one freed."""
    _tell_glibc(_ARENA_MAX, 1)


def _tell_glibc(setting: int, value: int) -> None:
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(setting, value)
