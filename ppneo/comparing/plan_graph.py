"""A draft as nodes and edges that can be walked and changed one at a time."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ppneo.plan.draft import Draft
from ppneo.plan.model import RELATIONSHIPS, Kind, Link

INSIDE = (Link.PRODUCES, Link.PART_OF)


@dataclass(eq=False)
class Edge:
    link: Link
    source: "Node"
    target: "Node"
    values: dict[str, Any]

    def is_any(self, links: tuple[Link, ...]) -> bool:
        """An edge between the wrong kinds of node is none of them."""
        return self.link in links and RELATIONSHIPS[self.link].fits(self.source.kind, self.target.kind)


@dataclass(eq=False)
class Node:
    kind: Kind
    values: dict[str, Any]
    outgoing: list[Edge] = field(default_factory=list, repr=False)
    incoming: list[Edge] = field(default_factory=list, repr=False)

    @property
    def id(self) -> str:
        return str(self.values.get("id", ""))

    @property
    def name(self) -> str:
        return str(self.values.get("name") or self.id)

    @property
    def parent(self) -> "Node | None":
        return next(iter(self.targets(*INSIDE)), None)

    def edges_out(self, *links: Link) -> list[Edge]:
        return [edge for edge in self.outgoing if edge.is_any(links)]

    def edges_in(self, *links: Link) -> list[Edge]:
        return [edge for edge in self.incoming if edge.is_any(links)]

    def targets(self, *links: Link) -> list["Node"]:
        return list(dict.fromkeys(edge.target for edge in self.edges_out(*links)))

    def sources(self, *links: Link) -> list["Node"]:
        return list(dict.fromkeys(edge.source for edge in self.edges_in(*links)))

    def with_all_around(self) -> list["Node"]:
        """A job, and the deliverables that it is inside, up to its project."""
        line = {self: None}
        job = self.parent
        while job and job not in line:
            line[job] = None
            job = job.parent
        return list(line)

    def with_all_inside(self) -> list["Node"]:
        found, seen = [self], {self}
        for job in found:
            contents = [part for part in job.sources(*INSIDE) if part not in seen]
            found += contents
            seen.update(contents)
        return found

    def update(self, values: Mapping[str, Any]) -> None:
        """As Cypher's `+=`: None removes a property."""
        self.values = as_in_a_draft(self.values | dict(values))


class PlanGraph:
    """A node without an id in text is kept, and cannot be found."""

    def __init__(self, draft: Draft) -> None:
        self._nodes: dict[Node, None] = {}
        self._by_id: dict[str, list[Node]] = defaultdict(list)
        nodes = [self._keep(Node(Kind(kind), draft.record(row))) for row, kind in enumerate(draft.kind.tolist())]
        ends = zip(draft.rows(draft.source).tolist(), draft.rows(draft.target).tolist(), strict=True)
        for index, (source, target) in enumerate(ends):
            self.link(nodes[source], Link(draft.link[index]), nodes[target], draft.link_record(index))

    def draft(self) -> Draft:
        place = {node: row for row, node in enumerate(self._nodes)}
        edges = [edge for node in self._nodes for edge in node.outgoing]
        links = [(edge.link, place[edge.source], place[edge.target], edge.values) for edge in edges]
        return Draft.of([(node.kind, node.values) for node in self._nodes], links)

    def with_id(self, kinds: Kind, id: object) -> list[Node]:
        return [node for node in self._by_id.get(id, ()) if node.kind & kinds] if isinstance(id, str) else []

    def find(self, kinds: Kind, id: object) -> Node | None:
        return next(iter(self.with_id(kinds, id)), None)

    def add(self, kind: Kind, values: Mapping[str, Any]) -> Node:
        return self._keep(Node(kind, as_in_a_draft(values)))

    def delete(self, node: Node) -> None:
        self.unlink(list(dict.fromkeys(node.outgoing + node.incoming)))
        del self._nodes[node]
        self._by_id[node.id] = [other for other in self._by_id[node.id] if other is not node]

    def link(self, source: Node, link: Link, target: Node, values: Mapping[str, Any] | None = None) -> None:
        edge = Edge(link, source, target, as_in_a_draft(values) if values else {})
        source.outgoing.append(edge)
        target.incoming.append(edge)

    def unlink(self, edges: list[Edge]) -> None:
        for edge in edges:
            edge.source.outgoing.remove(edge)
            edge.target.incoming.remove(edge)

    def _keep(self, node: Node) -> Node:
        self._nodes[node] = None
        if isinstance(node.values.get("id"), str) and node.id:
            self._by_id[node.id].append(node)
        return node


def as_in_a_draft(values: Mapping[str, Any]) -> dict[str, Any]:
    """The properties that are set, with times as text."""
    stated = {name: value for name, value in values.items() if value is not None}
    return {name: value.isoformat() if hasattr(value, "isoformat") else value for name, value in stated.items()}


def number_or_none(value: object) -> float | None:
    """As Cypher's `toFloatOrNull`."""
    try:
        return None if isinstance(value, bool) else float(str(value))
    except ValueError:
        return None


def in_order(jobs: list[Node]) -> list[Node]:
    """By position, where having none comes last, and then by id."""

    def place(job: Node) -> tuple[bool, float, str]:
        position = number_or_none(job.values.get("position"))
        return position is None, position or 0, job.id

    return sorted(jobs, key=place)
