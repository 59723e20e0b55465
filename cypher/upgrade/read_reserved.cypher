// The names that format 2 reserves and the plan already uses, each with how often and one node that has it.
// A forecast's names did not make a node another program's in format 1, so here they do not either.
WITH {only_label: $only_label, result_names: [name IN @result_names WHERE NOT name IN $reserved.Deliverable]} AS graph
MATCH (n:Activity|Deliverable|Role)
WITH graph, n, [name IN keys(n) WHERE any(label IN labels(n) WHERE name IN $reserved[label])]
  + [(n)-[link:ASSIGNED_TO]->(:Role) WHERE link.units IS NOT NULL | 'units']
  + [(n)-[:CAN_BE_DONE_BY]->(:Role) | 'CAN_BE_DONE_BY']
  + [(n)<-[:HAS_ROLE]-(person:Person)-[:FOLLOWS]->(:Calendar) WHERE @in_scope(person) | 'FOLLOWS from a person'] AS names
WHERE names <> [] AND (@written_in_format_1(n) OR @in_plan(n))
UNWIND names AS name
RETURN name, count(*) AS uses, min(coalesce(toStringOrNull(n.id), toStringOrNull(n.name), '')) AS example
ORDER BY name
