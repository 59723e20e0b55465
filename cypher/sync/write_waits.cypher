// Lets each job wait for, or be interrupted by, the other in the same place of the lists.
@graph
UNWIND range(0, size($handles) - 1) AS i
MATCH (n:Activity|Deliverable)
WHERE id(n) = $handles[i] AND [n.id] = [$ids[i]] AND @has_our_results(n)
WITH graph, i, n
MATCH (other:Activity|Deliverable)
WHERE id(other) = $other_handles[i] AND [other.id] = [$other_ids[i]] AND @has_our_results(other)
FOREACH (_ IN CASE WHEN $reasons[i] = 'interruption' THEN [1] END | CREATE (n)-[:INTERRUPTED_BY]->(other))
FOREACH (_ IN CASE WHEN $reasons[i] <> 'interruption' THEN [1] END | CREATE (n)-[:WAITS_FOR {reason: $reasons[i]}]->(other))
