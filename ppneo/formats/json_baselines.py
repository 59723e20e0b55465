"""A baseline's records, which are the objects of a JSON plan with their dates, and the baselines of a JSON file."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime, tzinfo
from functools import cache
from typing import Any

import numpy as np

from ppneo.arrays import Flags
from ppneo.comparing.snapshot import Dated, Snapshot
from ppneo.errors import PpneoError
from ppneo.formats.json_nodes import LINKS, SECTIONS
from ppneo.formats.json_output import items_of
from ppneo.formats.json_plan import BASELINES, parse_plan
from ppneo.plan.baseline import KEPT_RESULTS, Baseline
from ppneo.plan.draft import Draft
from ppneo.plan.model import JOB, KIND_BY_LABEL, Kind, id_space
from ppneo.plan.properties import INPUTS, PROPERTIES, InputType
from ppneo.plan.times import to_datetime, to_seconds
from ppneo.plan.values import quote

Record = dict[str, Any]
_SECTION_BY_LABEL = {kind.label: name for name, kind in SECTIONS.items()}
_SINGLE_VALUED = {each.name for each in INPUTS if each.type is not InputType.LINES}
_KEYS = {"name", "saved_at", "periodic", "file_prefix", "records"}


def records_of(version: Snapshot) -> list[Record]:
    """A node that a JSON plan could not hold has none. It is a problem, and so has no dates to keep."""
    draft = version.draft.subgraph(_has_its_own_id(version.draft))
    as_text = cache(lambda time: to_datetime(time).isoformat())
    records = []
    for item, kind in zip(items_of(draft), map(Kind, draft.kind.tolist()), strict=True):
        record = {"kind": kind.label, **item}
        # A list where one value belongs is a problem, and stays one as text.
        record |= {name: str(item[name]) for name in _SINGLE_VALUED & item.keys() if isinstance(item[name], list)}
        if kind in JOB and (dated := version.dates.get(item["id"])):
            results: Record = dated._asdict() | {"interrupted_by": list(dated.interrupted_by)}
            results |= {
                name: as_text(results[name]) for name in ("as_of", "start", "finish") if results[name] is not None
            }
            results["segments"] = list(map(as_text, dated.segments))
            record |= {name: value for name, value in results.items() if value}
        records.append(record)
    return records


def snapshot_of(baseline: Baseline, zone: tzinfo) -> Snapshot:
    origin = f"The baseline {quote(baseline.name)}"
    sections: dict[str, list[Record]] = {name: [] for name in SECTIONS}
    dates = {}
    for record in baseline.records:
        inputs = {name: value for name, value in record.items() if name != "kind" and name not in KEPT_RESULTS}
        sections[_SECTION_BY_LABEL[record["kind"]]].append(inputs)
        try:
            if "as_of" in record:
                dates[record["id"]] = _dated(record)
            elif record.keys() & KEPT_RESULTS:
                raise ValueError
        except (TypeError, ValueError):
            raise PpneoError(f"{origin} has unreadable dates for {quote(record['id'])}; export it again.") from None
    return Snapshot(parse_plan(sections, origin), dates, zone, has_inputs=baseline.file_prefix is None)


def read_baselines(document: Mapping[str, Any], origin: str, prefix: str) -> list[Baseline]:
    """Those of a JSON plan, checked. With a prefix, they are of the copy that the import makes."""
    written = document.get(BASELINES) or []
    if not isinstance(written, list):
        raise PpneoError(f"{origin}: {BASELINES} must be a list; put it in [ ].")
    baselines = [_baseline(item, f"{origin}: item {number} of {BASELINES}") for number, item in enumerate(written, 1)]
    for baseline in baselines:
        snapshot_of(baseline, UTC)
    return [_prefixed(baseline, prefix) for baseline in baselines] if prefix else baselines


def _baseline(item: object, where: str) -> Baseline:
    def is_record(record: object) -> bool:
        return (
            isinstance(record, dict) and isinstance(record.get("id"), str) and str(record.get("kind")) in KIND_BY_LABEL
        )

    if not isinstance(item, dict) or item.keys() - _KEYS or not isinstance(item.get("name"), str) or not item["name"]:
        raise PpneoError(f"{where} must be an object with name, saved_at and records; export it again.")
    if not isinstance(item.get("records"), list) or not all(map(is_record, item["records"])):
        raise PpneoError(f"{where} must have a list of records, each with a kind and an id; export it again.")
    try:
        saved_at = _zoned(item["saved_at"]).astimezone(UTC)
    except (KeyError, TypeError, ValueError):
        raise PpneoError(f"{where} has no readable saved_at; write it as 2027-03-01T09:00Z.") from None
    prefix = item.get("file_prefix")
    return Baseline(
        item["name"], saved_at, item["records"], bool(item.get("periodic")), None if prefix is None else str(prefix)
    )


def _prefixed(baseline: Baseline, prefix: str) -> Baseline:
    def with_prefix(reference: Any) -> Any:
        if isinstance(reference, list):
            return list(map(with_prefix, reference))
        return reference | {"id": prefix + reference["id"]} if isinstance(reference, dict) else prefix + reference

    def record_with_prefix(record: Record) -> Record:
        naming = {"id", "waits_for", "interrupted_by", "chosen_role", *LINKS[KIND_BY_LABEL[record["kind"]]]}
        return {name: with_prefix(value) if name in naming else value for name, value in record.items()}

    return replace(
        baseline,
        name=prefix + baseline.name,
        records=list(map(record_with_prefix, baseline.records)),
        file_prefix=None if baseline.file_prefix is None else prefix + baseline.file_prefix,
    )


def _dated(record: Record) -> Dated:
    values = {name: record[name] for name in KEPT_RESULTS if name in record}
    values |= {name: _seconds(record[name]) for name in ("as_of", "start", "finish") if name in record}
    values["segments"] = tuple(map(_seconds, record.get("segments", ())))
    values["interrupted_by"] = tuple(map(str, record.get("interrupted_by", ())))
    if ("start" in record) != ("finish" in record):
        raise ValueError
    return Dated(**values)


def _seconds(text: str) -> int:
    return to_seconds(_zoned(text), UTC)


def _zoned(text: str) -> datetime:
    time = datetime.fromisoformat(text)
    if time.tzinfo is None:
        raise ValueError
    return time


def _has_its_own_id(draft: Draft) -> Flags:
    """Whether each node has one label, and an id in text that no other of its kind has."""
    kinds = map(Kind, draft.kind.tolist())
    keys = [
        (id_space(kind), id) if kind in PROPERTIES and isinstance(id, str) and id else None
        for kind, id in zip(kinds, draft.column("id"), strict=True)
    ]
    uses = Counter(keys)
    return np.array([key is not None and uses[key] == 1 for key in keys], np.bool_)
