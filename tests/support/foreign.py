"""Other programs' data: nodes with ppneo's labels, ids, property names and relationship types."""

import random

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
NAME = "not ppneo's"


def add_foreign_data(graph, seed, *, disguised):
    """Add seeded nodes, with relationships among them and to and from the stored plan.

    Disguised ones may look exactly like the plan's. The others can be told apart without `--only-label`: a job or a
    role holds a result, a person holds none of the plan's roles, and nothing in the plan follows a calendar.
    """
    rng = random.Random(seed)
    ours = graph.run("MATCH (n:Activity|Deliverable|Role|Person|Calendar) RETURN elementId(n), labels(n), n.id")
    theirs = []
    for number in range(90):
        label = LABELS[number % len(LABELS)]
        namesakes = [id for _, labels, id in ours if label in labels]
        values = {"id": rng.choice([None, 7, "twin", f"their-{number}", *rng.sample(namesakes, bool(namesakes))])}
        values |= {name: rng.choice(VALUES) for name in rng.sample(INPUTS, 3)}
        held = rng.sample([*RESULTS, *RESULT_LABELS], rng.randint(0 if disguised else 1, 2))
        held += ["component"] * (label == "Schedule")
        values |= {name: rng.choice(VALUES) for name in held if name in RESULTS}
        labels = ":".join([label, *(name for name in held if name in RESULT_LABELS)])
        created = f"CREATE (n:{labels}) SET n = $values, n.name = $name RETURN elementId(n)"
        theirs.append(graph.one(created, values=values, name=NAME))

    links = [(rng.choice(theirs), rng.choice(LINK_TYPES), rng.choice(theirs)) for _ in range(120)]
    for _ in range(120):
        ends, type = rng.sample([rng.choice(theirs), rng.choice(ours)[0]], 2), rng.choice(LINK_TYPES)
        if disguised or type not in ("HAS_ROLE", "FOLLOWS"):
            links.append((ends[0], type, ends[1]))
    graph.run(
        """
        UNWIND $links AS row
        MATCH (a), (b) WHERE elementId(a) = row[0] AND elementId(b) = row[2]
        CREATE (a)-[:$(row[1]) {reason: 'role', theirs: true}]->(b)
        """,
        links=links,
    )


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
