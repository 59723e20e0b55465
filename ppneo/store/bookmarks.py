"""The transaction number inside a bookmark, which tells the service whether anybody has committed.

Neo4j does not document a bookmark's contents, so only the one shape that is known is read: "FB:" and, in base 64, a
PackStream list of one database's id and number, followed by an empty list.
"""

import base64
from typing import NamedTuple

_PREFIX = "FB:"
_LIST_OF_ONE_DATABASE = b"\x91\xcc\x10"
_EMPTY_LIST = b"\x90"
_ID_BYTES = 16
_LARGEST_TINY_INTEGER = 0x7F
_INTEGER_BYTES_BY_MARKER = {0xC8: 1, 0xC9: 2, 0xCA: 4, 0xCB: 8}


class Transaction(NamedTuple):
    database: bytes
    number: int


def last_transaction(bookmark: str) -> Transaction | None:
    """The last transaction that a bookmark has seen, or None for a bookmark of any other shape."""
    try:
        packed = base64.b64decode(bookmark.removeprefix(_PREFIX), validate=True)
    except ValueError:
        return None
    if not (bookmark.startswith(_PREFIX) and packed.startswith(_LIST_OF_ONE_DATABASE) and packed.endswith(_EMPTY_LIST)):
        return None
    entry = packed.removeprefix(_LIST_OF_ONE_DATABASE).removesuffix(_EMPTY_LIST)
    number = _integer(entry[_ID_BYTES:])
    return None if number is None else Transaction(entry[:_ID_BYTES], number)


def _integer(packed: bytes) -> int | None:
    if not packed:
        return None
    marker, digits = packed[0], packed[1:]
    if marker <= _LARGEST_TINY_INTEGER and not digits:
        return marker
    return int.from_bytes(digits) if _INTEGER_BYTES_BY_MARKER.get(marker) == len(digits) else None
