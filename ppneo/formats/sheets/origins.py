"""The `ppneo` columns of an exported sheet, which say what stored job, role and calendar each row means."""

from collections import defaultdict
from functools import partial

from ppneo.formats.findings import Findings
from ppneo.formats.outline.model import Outline
from ppneo.formats.outline.origin import Alias, Origin, parse_alias, parse_id, parse_origin
from ppneo.formats.sheets.table import RESOURCE_FIELDS, Row, Table
from ppneo.plan.values import quote

ROLE_TITLE, ROLE_CALENDAR_TITLE, PERSON_TITLE = "ppneo role", "ppneo role calendar", "ppneo person"


class Origins:
    """Reads those columns. Roles and calendars are known by their labels, so typing another name reassigns a task."""

    def __init__(self, table: Table, keeps_ids: bool) -> None:
        self._rows = [*table.rows, *table.resource_rows] if keeps_ids else []
        self.roles = self._aliases("origin_role")
        """The stored role that each label means, by the label in lower case."""
        self._calendars = self._aliases("origin_calendar", "origin_role_calendar")
        self.rows_of_role: dict[str, list[Row]] = defaultdict(list)
        """The rows that were exported with the role of this label, in lower case. They describe it."""
        for row in self._rows:
            if alias := row.read("origin_role", parse_alias):
                self.rows_of_role[alias.label.casefold()].append(row)

    def of_task(self, row: Row) -> Origin | None:
        if self._rows and (id := row.read("origin_id", parse_id)):
            return row.read("origin_details", partial(parse_origin, id)) or Origin(id)
        return None

    def apply_to(self, outline: Outline, findings: Findings) -> None:
        """Give the outline's resources and calendars their stored ids and names."""
        for key, resource in outline.resources.items():
            if alias := self.roles.get(key.casefold()):
                resource.origin, resource.name = Origin(alias.id), alias.name
            elif self.roles:
                findings.assumed.append(f"{quote(key)} is no resource of the export, so it becomes a role of its own.")
        for alias in self._calendars.values():
            if alias.label in outline.calendars:
                outline.keep_calendar(alias.label, alias)

    def _aliases(self, *fields: str) -> dict[str, Alias]:
        """The aliases in these columns, by label in lower case. A label and an id must pair up alike in all rows."""
        by_label: dict[str, Alias] = {}
        by_id: dict[str, Alias] = {}
        for row in self._rows:
            for field in fields:
                if not (alias := row.read(field, parse_alias)):
                    continue
                first_with_label = by_label.setdefault(alias.label.casefold(), alias)
                first_with_id = by_id.setdefault(alias.id, alias)
                if alias != first_with_label or alias != first_with_id:
                    row.complain(
                        field, f"pairs {quote(alias.label)} and its id otherwise than an earlier row; keep one"
                    )
        return by_label


def role_cells(row: Row) -> list[str]:
    """What a row says of its resource. A calendar counts by its name, since only one row spells it out."""
    calendar, *others = map(row.text, RESOURCE_FIELDS)
    return [calendar.partition(":")[0], *others]
