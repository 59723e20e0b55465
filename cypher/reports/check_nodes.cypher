// Plan and dates of these nodes for `ppneo check`, all as text, read without the scheduler's statements.
UNWIND $handles AS handle
MATCH (n:Activity|Deliverable|Role)
WHERE id(n) = handle
OPTIONAL MATCH (s:Schedule {component: n.component})
RETURN collect({
  handle: handle,
  labels: labels(n),
  text: [name IN keys(n) WHERE name IN $names | [name, coalesce(toStringOrNull(n[name]), 'a list')]],
  segments: CASE WHEN n.segments IS :: LIST<ANY> THEN toStringList(n.segments) ELSE ['no list'] END,
  links: [(n)-[link:OWNS|ASSIGNED_TO|PRODUCES|PART_OF|DEPENDS_ON]->(other:Activity|Deliverable|Role) | [type(link), id(other)]],
  as_of: toStringOrNull(s.as_of),
  writing: s.writing = true
}) AS nodes
