// Matches each `person` who holds any of the plan's roles, with those `roles`.
MATCH (person:Person)-[:HAS_ROLE]->(held:Role)
WHERE @in_scope(person) AND @has_our_results(held)
WITH graph, person, collect(DISTINCT held) AS roles
