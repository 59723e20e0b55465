// Partitions: each part's size, the relationships that leave it, the whole cut, and each person's share in their part.
// :param {}
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (n:Person|Role|Deliverable|Activity)
WHERE n.partition IS NOT NULL AND (NOT n:Person OR EXISTS { (n)-[:HAS_ROLE]->(:Role) })
  AND coalesce(graph.only_label IN labels(n), true) AND (n:PpneoWritten OR graph.result_names IS NULL)
WITH n.partition AS part, count(n) AS size, collect(CASE WHEN n:Person THEN n END) AS people, sum(COUNT {
  (n)-[:HAS_ROLE|OWNS|ASSIGNED_TO|PRODUCES|PART_OF|DEPENDS_ON]-(other:Person|Role|Deliverable|Activity)
  WHERE other.partition <> n.partition
    AND coalesce(graph.only_label IN labels(other), true) AND (other:PpneoWritten OR graph.result_names IS NULL)
}) AS leaving
WITH part, size, leaving, COLLECT {
  UNWIND people AS person
  CALL (person) {
    RETURN person AS datum
    UNION MATCH (person)-[:HAS_ROLE]->(datum:Role) RETURN datum
    UNION MATCH (person)-[:HAS_ROLE]->(:Role)-[:OWNS|ASSIGNED_TO]-(datum:Deliverable|Activity) RETURN datum
    UNION MATCH (person)-[:HAS_ROLE]->(:Role)-[:OWNS]->(:Deliverable)<-[:PRODUCES]-(datum:Activity)
    WHERE NOT (datum)-[:ASSIGNED_TO]->(:Role) RETURN datum
  }
  WITH person, avg(CASE WHEN datum.partition = person.partition THEN 1.0 ELSE 0.0 END) AS share
  RETURN {person: person.id, share: round(share, 3)} ORDER BY person.id
} AS shares
ORDER BY part
WITH collect({part: part, size: size, leaving: leaving, shares: shares}) AS parts, sum(leaving) / 2 AS cut
UNWIND parts AS each
RETURN each.part AS part, each.size AS size, each.leaving AS leaving, cut, each.shares AS shares
