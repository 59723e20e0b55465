// Plan and dates of these nodes for `ppneo check`, all as text, read without the scheduler's statements.
UNWIND $handles AS handle
MATCH (n:Activity|Deliverable|Role|Person|Calendar)
WHERE id(n) = handle
OPTIONAL MATCH (s:Schedule {component: n.component})
RETURN collect({
  handle: handle,
  labels: labels(n),
  values: [name IN keys(n) WHERE name IN $names |
    [name, CASE WHEN n[name] IS :: LIST<ANY> THEN toStringList(n[name]) ELSE toStringOrNull(n[name]) END]],
  links: [(n)-[link:OWNS|ASSIGNED_TO|CAN_BE_DONE_BY|PRODUCES|PART_OF|DEPENDS_ON|FOLLOWS|HAS_ROLE]->(other) |
    [type(link), id(other), [name IN keys(link) WHERE name IN $names | [name, toStringOrNull(link[name])]]]],
  as_of: toStringOrNull(s.as_of),
  writing: s.writing = true
}) AS nodes
