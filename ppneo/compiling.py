"""Runs a loop over arrays as numba's machine code or as plain Python. Which of the two is decided here alone.

Compiling the engine takes tens of seconds, and even loading numba and its cache takes longer than Python needs for
a small plan. So small input is interpreted, until the process has done so much of it that compiling pays.

A function that runs both ways must give the same answer in both. In Python it therefore stays within its arrays, also
in the arguments of `prefetch`, and a number that may wrap around is a NumPy integer, never an `int`.
"""

import inspect
import threading
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, cached_property, update_wrapper
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

import numpy as np

SMALL_ROWS = 3000
"""Interpreting a plan with this many nodes and edges takes about as long as loading its compiled code."""
COMPILE_AFTER_SECONDS = 2.0
"""After this much interpreting, loops are compiled on another thread, so that a service keeps answering."""
WAIT_AFTER_SECONDS = 4.0
"""After this much, the caller waits for the compiler: one that never pauses would starve that thread."""

_interpreted_seconds = 0.0
_compiled_blocks: set[object] = set()
_one_compilation_at_a_time = threading.Lock()
_source_files: dict[str, set[str]] = {}
"""For each module with loops: its own file, and those of the loops that it may call."""


class TwoForms:
    """Something that a loop can call: `interpreted` is its form for Python, and `native_callee` that for numba."""

    @cached_property
    def interpreted(self) -> Callable[..., Any]:
        raise NotImplementedError

    @cached_property
    def native_callee(self) -> Any:
        raise NotImplementedError


class Loop(TwoForms):
    """A function that picks its form at each call from Python. The loops that it calls take the same form."""

    def __init__(self, function: Callable[..., Any], *, may_interpret: bool, **numba_options: object) -> None:
        update_wrapper(self, function)
        self._function = function
        self._may_interpret = may_interpret
        self._numba_options = {"nogil": True} | numba_options
        self._cache_name = f"{function.__qualname__}_{_source_checksum(function):x}"
        # Both hold the types of a call's arguments, because numba compiles anew for `None` in place of an array.
        self._compiled_for: set[tuple[type, ...]] = set()
        self._requested_for: set[tuple[type, ...]] = set()

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if not self._may_interpret:
            return self.native(*arguments, **keywords)
        if keywords:
            arguments = inspect.signature(self._function).bind(*arguments, **keywords).args
        types = tuple(map(type, arguments))
        is_small = max(map(_rows, arguments)) <= SMALL_ROWS
        must_compile = _compiled_blocks or _interpreted_seconds >= WAIT_AFTER_SECONDS
        if types in self._compiled_for or not is_small or must_compile:
            result = self.native(*arguments)
            self._compiled_for.add(types)
            return result
        if _interpreted_seconds >= COMPILE_AFTER_SECONDS and types not in self._requested_for:
            self._requested_for.add(types)
            # The thread is no daemon, since Python must not exit in the middle of LLVM's work.
            threading.Thread(target=self._compile_for, args=(arguments,), name="compiler", daemon=False).start()
        return self._interpret(arguments)

    @cached_property
    def interpreted(self) -> Callable[..., Any]:
        return _with_callees(self._function, lambda callee: callee.interpreted)

    @cached_property
    def native(self) -> Any:
        """The compiled form that Python calls. It is compiled on first use, and cached on disk with its callees."""
        from ppneo.code_cache import cache_on_disk

        dispatcher = self._dispatcher()
        cache_on_disk(dispatcher)
        return dispatcher

    @cached_property
    def native_callee(self) -> Any:
        """The compiled form that other loops call. It lacks the code that unpacks Python's objects, which is slow to
        compile for a tuple of many arrays.
        """
        return self._dispatcher(no_cpython_wrapper=True)

    def _dispatcher(self, **options: bool) -> Any:
        import numba

        function = _with_callees(self._function, lambda callee: callee.native_callee)
        function.__qualname__ = self._cache_name
        return numba.njit(no_cfunc_wrapper=True, **options, **self._numba_options)(function)

    def _interpret(self, arguments: tuple[Any, ...]) -> Any:
        """Run as Python, and add the time to what the process has spent that way."""
        global _interpreted_seconds
        began = time.thread_time()
        # Machine code wraps around in silence, and hashes rely on that. NumPy's scalars wrap too, but would warn.
        with np.errstate(all="ignore"):
            result = self.interpreted(*arguments)
        _interpreted_seconds += time.thread_time() - began
        return result

    def _compile_for(self, arguments: tuple[Any, ...]) -> None:
        """Compile for arguments like these, without running. Later calls then take the compiled form."""
        with _one_compilation_at_a_time:
            # A program that has ended waits only for the compilation that is under way.
            if threading.main_thread().is_alive():
                import numba

                self.native.compile(tuple(map(numba.typeof, arguments)))
                self._compiled_for.add(tuple(map(type, arguments)))


@contextmanager
def always_compiled() -> Iterator[None]:
    """No loop is interpreted in this block. It is for work that will call them very many times on small input."""
    block = object()
    _compiled_blocks.add(block)
    try:
        yield
    finally:
        _compiled_blocks.remove(block)


def without_dispatch(loop: Callable[..., Any], *examples: object) -> Callable[..., Any]:
    """A loop's machine code for arguments of just these types, which it does not check.

    Looking at the types takes numba microseconds for a tuple of arrays, which is longer than a short call itself.
    """
    import numba

    assert isinstance(loop, Loop)
    entry_point: Callable[..., Any] = loop.native.compile(tuple(map(numba.typeof, examples)))
    return entry_point


def _rows(argument: object) -> int:
    """How far a loop may have to walk through an argument. A tuple of arrays counts only if it says so in `rows`."""
    return len(argument) if isinstance(argument, np.ndarray) else getattr(argument, "rows", 0)


def _with_callees(function: Callable[..., Any], form: Callable[[TwoForms], object]) -> FunctionType:
    """A copy of the function in which the name of each loop that it calls stands for one form of that loop."""
    namespace = dict(function.__globals__)
    for name in _names_used(function.__code__):
        if isinstance(callee := function.__globals__.get(name), TwoForms):
            namespace[name] = form(callee)
    return FunctionType(function.__code__, namespace, function.__name__, function.__defaults__, function.__closure__)


def _names_used(code: CodeType) -> Iterator[str]:
    """The global names in a function, and in the functions and comprehensions inside it."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_used(constant)


def _source_checksum(function: Callable[..., Any]) -> int:
    """A checksum of the files that the function may call into, as they are at import. It names the cached code.

    numba itself watches only the function's own file, and looks at that when it compiles, which may be days later.
    """
    files = {function.__code__.co_filename}
    for value in function.__globals__.values():
        if isinstance(value, Loop):
            files |= _source_files[value.__module__]
    _source_files[function.__module__] = files
    return zlib.crc32(repr(sorted(map(_file_checksum, files))).encode())


@cache
def _file_checksum(file: str) -> int:
    return zlib.crc32(Path(file).read_bytes())
