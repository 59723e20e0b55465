"""The transaction number inside a bookmark. Neo4j does not document it, so only the known shape is read."""

import base64

_PREFIX = "FB:"
_ONE_DATABASE = b"\x91\xcc\x10"
_END = b"\x90"
_ID_BYTES = 16
_INTEGER_BYTES = {0xC8: 1, 0xC9: 2, 0xCA: 4, 0xCB: 8}


def last_transaction(bookmark: str) -> tuple[bytes, int] | None:
    """The database's id and the number of its last transaction, or None for a bookmark of any other shape."""
    try:
        packed = base64.b64decode(bookmark.removeprefix(_PREFIX), validate=True)
    except ValueError:
        return None
    if not (bookmark.startswith(_PREFIX) and packed.startswith(_ONE_DATABASE) and packed.endswith(_END)):
        return None
    entry = packed[len(_ONE_DATABASE) : -len(_END)]
    database, number = entry[:_ID_BYTES], entry[_ID_BYTES:]
    if len(number) == 1 and number[0] < 0x80:
        return database, number[0]
    if number and _INTEGER_BYTES.get(number[0]) == len(number) - 1:
        return database, int.from_bytes(number[1:])
    return None
