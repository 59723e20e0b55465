"""The parts of statements that list properties or relationships, made from their declarations in `ppneo/plan/`.

`@name` in a statement stands for `DECLARED[name]`. The reading code takes its columns from the same declarations, so
the two cannot disagree.
"""

from collections.abc import Iterable

from ppneo.plan.model import COMPONENT_LINKS, RELATIONSHIPS, REPLACED_LINKS, SCHEDULED, Kind, Link
from ppneo.plan.properties import (
    FORECASTS,
    INPUT_BY_NAME,
    LINK_PROPERTIES,
    PROPERTIES,
    RESULT_NAMES,
    RESULTS,
    Result,
    ResultType,
    scheduling_inputs,
)

LABEL_BITS = {result.name: 2**place for place, result in enumerate(r for r in RESULTS if r.type is ResultType.LABEL)}
"""A job's labels travel as one number, in which each has a bit."""
PROPERTY_RESULTS = [result for result in RESULTS if result.type is not ResultType.LABEL]


def _any_of(links: Iterable[Link]) -> str:
    return "|".join(link.name for link in links)


def _values(variable: str, names: Iterable[str]) -> str:
    return "[" + ", ".join(f"{variable}.`{name}`" for name in names) + "]"


def _inputs(kind: Kind) -> str:
    """The list of a node's inputs. It ends after the common ones if the node has none of the others."""
    names = scheduling_inputs(kind)
    common = _values("n", (name for name in names if INPUT_BY_NAME[name].is_common))
    others = [f"n.`{name}`" for name in names if not INPUT_BY_NAME[name].is_common]
    if not others:
        return common
    return f"CASE WHEN coalesce({', '.join(others)}) IS NULL THEN {common} ELSE {_values('n', names)} END"


def _merge_link(link: Link) -> str:
    set_values = " SET link += values" if LINK_PROPERTIES[link] else ""
    return f"FOREACH (_ IN CASE WHEN type = '{link.name}' THEN [1] END | MERGE (a)-[link:{link.name}]->(b){set_values})"


def _read_result(result: Result) -> str:
    """The column of a result, from the properties `p`. A value of the wrong type comes as one that no job has."""
    value = f"p.`{result.name}`"
    match result.type:
        case ResultType.TIME:
            cell = f"CASE WHEN {value} IS :: ZONED DATETIME THEN coalesce({value}.epochSeconds, NaN) ELSE -Inf END"
        case ResultType.HOURS | ResultType.COUNT | ResultType.NUMBER:
            cell = f"CASE WHEN {value} IS :: INTEGER | FLOAT THEN coalesce({value}, NaN) ELSE -Inf END"
        case ResultType.JOB:
            # `collect` drops nulls, so true stands for none.
            cell = f"CASE WHEN {value} IS :: STRING THEN coalesce({value}, true) ELSE false END"
        case ResultType.TEXT:
            cell = _with_handle_if_set(value, f"CASE WHEN {value} IS :: STRING THEN {value} ELSE false END")
        case ResultType.TEXTS:
            cell = _with_handle_if_set(value, f"CASE WHEN {value} IS :: LIST<STRING> THEN {value} ELSE false END")
        case _:
            seconds = f"[time IN {value} | time.epochSeconds]"
            cell = _with_handle_if_set(
                value, f"CASE WHEN {value} IS :: LIST<ZONED DATETIME> THEN {seconds} ELSE false END"
            )
    return f"collect({cell}) AS `{result.name}`"


def _with_handle_if_set(value: str, cell: str) -> str:
    """For what few jobs have."""
    return f"CASE WHEN {value} IS NOT NULL THEN [handle, {cell}] END"


def _write_result(result: Result) -> str:
    """An entry of the map to set, from place `i` of the parameter with the result's name."""
    value = f"$`{result.name}`[i]"
    if result.type is ResultType.TIME:
        value = f"CASE WHEN {value} IS NOT NULL THEN datetime.fromepoch({value}, 0) END"
    elif result.type is ResultType.TIMES:
        value = f"[time IN {value} | datetime.fromepoch(time, 0)]"
    return f"`{result.name}`: {value}"


def _change_label(label: str, bit: int) -> str:
    """From the bits at place `i` of $labels_to_add and $labels_to_remove. Looking at the node instead costs more."""
    return (
        f"FOREACH (_ IN CASE WHEN $labels_to_add[i] / {bit} % 2 = 1 THEN [1] END | SET n:{label})\n"
        f"FOREACH (_ IN CASE WHEN $labels_to_remove[i] / {bit} % 2 = 1 THEN [1] END | REMOVE n:{label})"
    )


def _only_on(kind: Kind, other: Kind) -> str:
    return ", ".join(f"n.`{name}`" for name in PROPERTIES[kind] if name not in PROPERTIES[other])


DECLARED = {
    # Relationships
    "all_links": _any_of(Link),
    "component_links": _any_of(COMPONENT_LINKS),
    "scheduling_links": _any_of(link for link in Link if RELATIONSHIPS[link].source & SCHEDULED),
    "partitioning_links": _any_of(link for link in Link if RELATIONSHIPS[link].target is not Kind.CALENDAR),
    "replaced_links_out": _any_of(link for link in REPLACED_LINKS if not RELATIONSHIPS[link].subject_is_target),
    "replaced_links_in": _any_of(link for link in REPLACED_LINKS if RELATIONSHIPS[link].subject_is_target),
    "merge_link": "\n".join(_merge_link(link) for link in Link if link is not Link.DEPENDS_ON),
    # Inputs
    "kind": " + ".join(f"{kind.value} * toInteger(n:{kind.label})" for kind in SCHEDULED),
    "inputs_by_kind": "\n".join(f"WHEN {kind.value} THEN {_inputs(kind)}" for kind in SCHEDULED),
    "calendar_inputs": _values("n", (name for name in PROPERTIES[Kind.CALENDAR] if name not in ("id", "name"))),
    "link_inputs_by_type": "\n".join(
        f"WHEN '{link.name}' THEN {_values('n', names)}" for link, names in LINK_PROPERTIES.items() if names
    ),
    "is_link_input": " OR ".join(
        f"n:{link.name} AND name IN {list(names)!r}" for link, names in LINK_PROPERTIES.items() if names
    ),
    "activity_inputs_only": _only_on(Kind.ACTIVITY, Kind.DELIVERABLE),
    "deliverable_inputs_only": _only_on(Kind.DELIVERABLE, Kind.ACTIVITY),
    # Results
    "result_names": repr(list(RESULT_NAMES)),
    "result_columns": ",\n".join(map(_read_result, PROPERTY_RESULTS)),
    "result_entries": ",\n".join(map(_write_result, PROPERTY_RESULTS)),
    "forecast_entries": ",\n".join(map(_write_result, FORECASTS)),
    "label_bits": " + ".join(f"{bit} * toInteger(n:{label})" for label, bit in LABEL_BITS.items()),
    "change_labels": "\n".join(_change_label(label, bit) for label, bit in LABEL_BITS.items()),
}
