"""How much of a file is read before it is refused, so that no file can use up the memory.

`docs/files.md` lists them.
"""

import zipfile
from pathlib import Path

from ppneo.errors import PpneoError

MEGABYTE = 1_000_000
MOST_BYTES = 200 * MEGABYTE
MOST_JSON_BYTES = 1000 * MEGABYTE
MOST_TASKS = 200_000
MOST_COLUMNS = 1000
MOST_LEVELS = 1000
MOST_XML_DEPTH = 50
MOST_COMPRESSION = 200
"""How many times its own size an archive may unpack to."""


def check_size(path: Path, most: int) -> None:
    if path.is_file() and path.stat().st_size > most:
        raise PpneoError(f"{path} is larger than the limit of {most // MEGABYTE:,} MB; split the plan.")


def check_archive(path: Path) -> None:
    """Refuse a zip that unpacks to too much.

    This trusts the sizes that it declares, which `zipfile` never reads past.
    """
    with zipfile.ZipFile(path) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    most = min(MOST_BYTES, max(MOST_COMPRESSION * path.stat().st_size, MEGABYTE))
    if unpacked > most:
        raise PpneoError(
            f"{path} unpacks to {unpacked // MEGABYTE:,} MB, as a zip bomb does; the limit is "
            f"{MOST_BYTES // MEGABYTE} MB and {MOST_COMPRESSION} times its size. Save the plan as CSV or XML."
        )


def check_tasks(path: Path, count: int) -> None:
    if count > MOST_TASKS:
        raise PpneoError(f"{path} has more than the limit of {MOST_TASKS:,} rows; split the plan.")
