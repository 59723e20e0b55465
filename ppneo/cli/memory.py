"""How a command treats its memory. These settings are global, so the Python API leaves them alone."""

import atexit
import ctypes
import gc
import platform

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8
_MEGABYTE = 2**20


def collect_seldom() -> None:
    """A plan arrives as many short lists, and searching those for cycles takes longer than decoding them."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # Nor is there any use in a last search at the exit.


def return_large_arrays() -> None:
    """Lowers the peak. glibc would keep freed blocks of up to 32 MB."""
    _tell_glibc(_MMAP_THRESHOLD, 2 * _MEGABYTE)
    _tell_glibc(_TRIM_THRESHOLD, 8 * _MEGABYTE)


def share_one_heap() -> None:
    """Lets a pass reuse what the last one freed, whichever thread it runs on."""
    _tell_glibc(_ARENA_MAX, 1)


def _tell_glibc(setting: int, value: int) -> None:
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(setting, value)
