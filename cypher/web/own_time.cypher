// The calendar that a person follows, if any, and what decides whether leave can simply be added to it.
@graph
MATCH (person:Person {id: $id}) WHERE @in_scope(person)
OPTIONAL MATCH (person)-[:FOLLOWS]->(calendar:Calendar) WHERE @in_scope(calendar)
RETURN coalesce(toStringOrNull(person.name), person.id) AS name,
       toStringOrNull(calendar.id) AS calendar,
       COUNT { (calendar)<-[:FOLLOWS]-(other) WHERE other <> person } > 0 AS is_shared,
       NOT EXISTS { (person)-[:HAS_ROLE]->(role:Role) WHERE NOT (role)-[:FOLLOWS]->(:Calendar) } AS roles_have_calendars,
       COLLECT { MATCH (named:Calendar) WHERE named.id STARTS WITH $id RETURN named.id } AS taken_ids
LIMIT 1
