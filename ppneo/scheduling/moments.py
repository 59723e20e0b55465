"""The decision moments to come, as a binary heap of (time, code) rows."""

from ppneo.arrays import Ints, compiled_loop


@compiled_loop
def add_moment(heap: Ints, size: int, time: int, code: int) -> None:
    """Add to a heap of `size` rows."""
    place = size
    while place and _sooner(time, code, heap[(place - 1) // 2, 0], heap[(place - 1) // 2, 1]):
        parent = (place - 1) // 2
        heap[place, 0], heap[place, 1], place = heap[parent, 0], heap[parent, 1], parent
    heap[place, 0], heap[place, 1] = time, code


@compiled_loop
def drop_first_moment(heap: Ints, size: int) -> None:
    """Remove the first row, leaving `size`. The gap sinks to the bottom, where the last row refills it."""
    place = 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += child + 1 < size and _sooner(heap[child + 1, 0], heap[child + 1, 1], heap[child, 0], heap[child, 1])
        heap[place, 0], heap[place, 1], place = heap[child, 0], heap[child, 1], child
    add_moment(heap, place, heap[size, 0], heap[size, 1])


@compiled_loop
def _sooner(time: int, code: int, other_time: int, other_code: int) -> bool:
    return (time < other_time) | ((time == other_time) & (code < other_code))
