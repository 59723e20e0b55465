// Partitions: each part's size, the relationships that leave it, the whole cut, and each person's share in their part.
// :param {}
@public_graph
MATCH (n:Person|Role|Deliverable|Activity)
WHERE n.partition IS NOT NULL AND (NOT n:Person OR EXISTS { (n)-[:HAS_ROLE]->(:Role) })
  AND @has_our_results(n)
WITH graph, n, COUNT {
  (n)-[:@partitioning_links]-(other:Person|Role|Deliverable|Activity)
  WHERE other.partition <> n.partition AND @has_our_results(other)
} AS leaving
WITH graph, n.partition AS part, count(n) AS size, collect(CASE WHEN n:Person THEN n END) AS people, sum(leaving) AS leaving
WITH part, size, leaving, COLLECT {
  UNWIND people AS person
  CALL (graph, person) {
    RETURN person AS own
    UNION MATCH (person)-[:HAS_ROLE]->(:Role)-[:OWNS*0..1]->(own:Role|Deliverable) RETURN own
    UNION MATCH (person)-[:HAS_ROLE]->(role:Role)
    @activities_of(role)
    RETURN activity AS own
  }
  WITH person, own WHERE @in_scope(own)
  WITH person, avg(CASE WHEN own.partition = person.partition THEN 1.0 ELSE 0.0 END) AS share
  RETURN {person: person.id, share: round(share, 3)} ORDER BY person.id
} AS shares
ORDER BY part
WITH collect({part: part, size: size, leaving: leaving, shares: shares}) AS parts, sum(leaving) / 2 AS cut
UNWIND parts AS each
RETURN each.part AS part, each.size AS size, each.leaving AS leaving, cut, each.shares AS shares
