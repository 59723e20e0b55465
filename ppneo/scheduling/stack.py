"""A stack of numbers for compiled loops, which cannot grow a list. It is one array, whose first place is its size."""

import numpy as np

from ppneo.arrays import Ints, compiled_step

Stack = Ints
_SIZE = 0


def new_stack(capacity: int) -> Stack:
    stack = np.empty(capacity + 1, np.int64)
    stack[_SIZE] = 0
    return stack


@compiled_step
def has_items(stack: Stack) -> bool:
    return bool(stack[_SIZE] > 0)


@compiled_step
def clear(stack: Stack) -> None:
    stack[_SIZE] = 0


@compiled_step
def push(stack: Stack, item: int) -> None:
    stack[_SIZE] += 1
    stack[stack[_SIZE]] = item


@compiled_step
def pop(stack: Stack) -> int:
    item = stack[stack[_SIZE]]
    stack[_SIZE] -= 1
    return int(item)
