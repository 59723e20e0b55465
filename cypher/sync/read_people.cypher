// The people with a calendar who hold any of these roles, each with all their roles and calendars.
@graph
UNWIND $handles AS handle
MATCH (role)
WHERE id(role) = handle
UNWIND @people_of(role) AS person
WITH DISTINCT person, graph {.only_label} AS graph
RETURN id(person) AS handle,
       toStringOrNull(person.id) AS id,
       CASE WHEN person.id IS NULL THEN toStringOrNull(person.name) END AS name,
       [(person)-[:HAS_ROLE]->(held:Role) WHERE @in_scope(held) | id(held)] AS roles,
       [(person)-[:FOLLOWS]->(calendar:Calendar) WHERE @in_scope(calendar) | id(calendar)] AS calendars
