"""What a graph records about itself: its format, the label that its plan is confined to, and its rule on cycles."""

from dataclasses import dataclass

from ppneo.errors import PpneoError
from ppneo.store.database import Database

FORMAT = 2


@dataclass(frozen=True)
class GraphSettings:
    """The defaults describe a graph that ppneo has never written to."""

    format: int | None = None
    only_label: str | None = None
    result_names: list[str] | None = None
    """The names that mark a node as another program's, for the public statements to read."""
    refuse_cycles: bool = False
    """Whether the listener refuses a commit that closes a cycle."""

    @property
    def is_upgraded(self) -> bool:
        """False also while an upgrade to the present format is under way."""
        return self.result_names is not None


def check_format(database: Database) -> GraphSettings:
    """Read the graph's settings, and refuse a graph that a newer ppneo wrote. An older one can be read as it is."""
    rows = database.read("schema/read_format")
    settings = GraphSettings(**rows[0]) if rows else GraphSettings()
    if settings.format is not None and (not isinstance(settings.format, int) or settings.format > FORMAT):
        raise PpneoError(
            f"This graph has format {settings.format}, and this ppneo knows up to {FORMAT}; upgrade ppneo."
        )
    return settings
