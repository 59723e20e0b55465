// Sets the properties of stored nodes. A null removes one.
@graph
UNWIND $rows AS row
MATCH (n)
WHERE id(n) = row.handle AND [n.id] = [row.id]
SET n += row.values
FOREACH (_ IN CASE WHEN NOT @in_scope(n) THEN [1] END | SET n:$(graph.only_label))
