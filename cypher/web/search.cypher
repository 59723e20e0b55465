// The first nodes of a kind whose id or name holds a text, for a form to choose from. The search stops when it has enough.
@graph
CALL () {
  MATCH (n:Deliverable) WHERE $kind IN ['job', 'deliverable'] RETURN n
  UNION ALL MATCH (n:Activity) WHERE $kind = 'job' RETURN n
  UNION ALL MATCH (n:Role) WHERE $kind = 'role' RETURN n
  UNION ALL MATCH (n:Person) WHERE $kind = 'person' RETURN n
}
WITH graph, n, coalesce(toStringOrNull(n.name), toStringOrNull(n.id)) AS title
WHERE n.id IS :: STRING NOT NULL AND toLower(title + ' ' + toStringOrNull(n.id)) CONTAINS toLower($text)
  AND CASE WHEN n:Person THEN @in_scope(n) AND EXISTS { (n)-[:HAS_ROLE]->(held:Role) WHERE @has_our_results(held) } ELSE @in_plan(n) END
WITH graph, n, title LIMIT $most
RETURN n.id AS id, title AS name,
       [(n)<-[:HAS_ROLE]-(holder:Person) WHERE @in_scope(holder) | coalesce(toStringOrNull(holder.name), toStringOrNull(holder.id), '')] AS people
ORDER BY toLower(name), id
