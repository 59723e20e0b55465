"""Keeps a process's peak memory close to what it really holds."""

import ctypes
import platform

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3
_MEGABYTE = 2**20


def return_large_arrays() -> None:
    """glibc keeps freed blocks of up to 32 MB, in a heap for each thread. Have it hand those over 2 MB back at once."""
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_MMAP_THRESHOLD, 2 * _MEGABYTE)
        mallopt(_TRIM_THRESHOLD, 8 * _MEGABYTE)
