"""Random numbers for compiled loops, which a seed repeats on any machine: Knuth's linear congruential generator."""

import numpy as np

from ppneo.arrays import Ints, compiled_step

Dice = Ints
"""One number, in an array so that a compiled loop can change it."""

_MULTIPLIER, _INCREMENT = np.int64(6364136223846793005), np.int64(1442695040888963407)
_BITS = 31
"""Only the high bits of such a generator are good."""


def new_dice(random: np.random.Generator) -> Dice:
    return random.integers(2**62, size=1)


@compiled_step
def roll(dice: Dice, sides: int) -> int:
    """A number from 0 up to `sides`."""
    dice[0] = dice[0] * _MULTIPLIER + _INCREMENT
    high_bits = (dice[0] >> (64 - _BITS)) & (2**_BITS - 1)
    return int((high_bits * sides) >> _BITS)
