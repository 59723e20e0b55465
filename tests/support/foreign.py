"""Other programs' data: nodes with ppneo's labels, ids, property names and relationship types."""

import random
from typing import NamedTuple

LABELS = ("Activity", "Deliverable", "Role", "Person", "Calendar", "Schedule")
LINK_TYPES = (
    *("HAS_ROLE", "OWNS", "ASSIGNED_TO", "PRODUCES", "PART_OF", "DEPENDS_ON", "FOLLOWS"),
    *("WAITS_FOR", "INTERRUPTED_BY", "GRANTS"),
)
RESULTS = (
    *("start", "finish", "segments", "due", "earliest_finish", "latest_finish", "critical_path_via", "component"),
    *("dependent_work_hours", "dependent_roles", "late_hours", "problem", "partition"),
)
RESULT_LABELS = ("Critical", "Late", "Problem")
INPUTS = ("work_hours", "position", "done", "deadline", "week", "hours_per_week", "writing", "version", "as_of")
VALUES = ("backup", "unsynced", "0123456789abcdef", 7, 2.5, True, [1, 2])
# Every foreign node has this name, by which the tests find it again.
NAME = "not ppneo's"


class _Node(NamedTuple):
    element_id: str
    labels: list[str]
    id: str


def add_foreign_data(graph, seed, *, disguised):
    """Add seeded nodes, with relationships among them and to and from the stored plan.

    Disguised ones may look exactly like the plan's. The others can be told apart without `--only-label`: a job or a
    role holds a result, a person holds none of the plan's roles, and nothing in the plan follows a calendar.
    """
    rng = random.Random(seed)
    rows = graph.run("MATCH (n:Activity|Deliverable|Role|Person|Calendar) RETURN elementId(n), labels(n), n.id")
    ours = [_Node(*row) for row in rows]
    theirs = [_add_node(graph, rng, number, ours, disguised) for number in range(90)]

    links = [(rng.choice(theirs), rng.choice(LINK_TYPES), rng.choice(theirs)) for _ in range(120)]
    for _ in range(120):
        one_of_each = [rng.choice(theirs), rng.choice(ours).element_id]
        source, target = rng.sample(one_of_each, 2)
        type = rng.choice(LINK_TYPES)
        if disguised or type not in ("HAS_ROLE", "FOLLOWS"):
            links.append((source, type, target))
    graph.run(
        """
        UNWIND $links AS row
        MATCH (a), (b) WHERE elementId(a) = row[0] AND elementId(b) = row[2]
        CREATE (a)-[:$(row[1]) {reason: 'role', theirs: true}]->(b)
        """,
        links=links,
    )


def _add_node(graph, rng, number, ours, disguised):
    """Create one foreign node and return its element id. Its `id` may be missing, no text, repeated, or one of ours."""
    label = LABELS[number % len(LABELS)]
    our_ids = [node.id for node in ours if label in node.labels]
    one_of_our_ids = rng.sample(our_ids, 1) if our_ids else []
    values = {"id": rng.choice([None, 7, "twin", f"their-{number}", *one_of_our_ids])}
    values |= {name: rng.choice(VALUES) for name in rng.sample(INPUTS, 3)}

    fewest_results = 0 if disguised else 1
    results = rng.sample([*RESULTS, *RESULT_LABELS], rng.randint(fewest_results, 2))
    if label == "Schedule":
        results.append("component")
    values |= {name: rng.choice(VALUES) for name in results if name in RESULTS}
    labels = ":".join([label, *(name for name in results if name in RESULT_LABELS)])

    create = f"CREATE (n:{labels}) SET n = $values, n.name = $name RETURN elementId(n)"
    return graph.one(create, values=values, name=NAME)


def foreign_data(graph):
    """Every foreign node, with all that it holds and all its relationships."""
    rows = graph.run(
        """
        MATCH (n {name: $name})
        RETURN elementId(n), labels(n), properties(n), COLLECT {
          MATCH (n)-[link]-() RETURN [elementId(link), type(link), properties(link)] ORDER BY elementId(link)
        }
        """,
        name=NAME,
    )
    return {id: parts for id, *parts in rows}


def everything(graph):
    """The whole database, to show that nothing at all was written."""
    nodes = "MATCH (n) RETURN id(n), properties(n), labels(n), [(n)-[r]->() | [id(r), properties(r)]] ORDER BY id(n)"
    return graph.run(nodes), graph.run("SHOW INDEXES YIELD name ORDER BY name")
