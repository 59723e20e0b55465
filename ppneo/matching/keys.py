"""Gives each name a *key*: a machine integer by which compiled code can find the vertex, and break ties by name.

An integer nearer to 0 than `SPELLED` is its own key. Any other name is *spelled* in an array of bytes, and its key is
`SPELLED` plus the place of its spelling, negated for a negative integer. So keys sort as their names do, unless both
are spelled, and then their spellings do.
"""

import numpy as np

from ppneo.matching.names import Name

SPELLED = 2**62
_EACH_BYTE_PLUS_ONE = bytes([*range(1, 256), 255])
"""UTF-8 never has the byte 255, so this keeps the order of texts, and leaves 0 free to end them."""


class Keys:
    def __init__(self) -> None:
        self.spellings = np.zeros(0, np.uint8)
        """One after another. No spelling is the beginning of another. A full array is replaced by a longer one."""
        self._spelled_bytes = 0
        self._keys: dict[Name, int] = {}
        self._names: dict[int, Name] = {}

    def key_of(self, name: Name) -> int:
        """The name's key. It is spelled now if need be."""
        key = self.known_key_of(name)
        return self._spell(name) if key is None else key

    def known_key_of(self, name: Name) -> int | None:
        return name if type(name) is int and abs(name) < SPELLED else self._keys.get(name)

    def name_of(self, key: int) -> Name:
        return self._names.get(key, key)

    def _spell(self, name: Name) -> int:
        spelling = _spelling(name)
        start, end = self._spelled_bytes, self._spelled_bytes + len(spelling)
        if end > len(self.spellings):
            self.spellings = np.append(self.spellings, np.zeros(end, np.uint8))
        self.spellings.data[start:end] = spelling
        self._spelled_bytes = end

        key = -(SPELLED + start) if isinstance(name, int) and name < 0 else SPELLED + start
        self._keys[name], self._names[key] = key, name
        return key


def _spelling(name: Name) -> bytes:
    if isinstance(name, str):
        return b"\xff" + name.encode("utf-8", "surrogatepass").translate(_EACH_BYTE_PLUS_ONE) + b"\0"
    # The length goes first, since of two integers of one sign the longer is the further from 0.
    length = name.bit_length() // 8 + 1
    signed_length = -length if name < 0 else length
    return (2**31 + signed_length).to_bytes(4) + name.to_bytes(length, signed=True)
