// Deletes nodes by internal id and id, and returns those that it deleted. One that has gained a foreign relationship
// since it was read stays, unless $detach.
@graph
UNWIND $nodes AS row
MATCH (n)
WHERE id(n) = row.handle AND [n.id] = [row.id]
  AND ($detach OR NOT EXISTS { (n)-[link]-(other) WHERE NOT @is_plan_link(other) })
WITH collect(n) AS nodes, collect(row.handle) AS handles
FOREACH (n IN nodes | DETACH DELETE n)
RETURN handles
