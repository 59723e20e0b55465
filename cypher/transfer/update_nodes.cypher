// Sets the properties of stored nodes. A null removes one.
@graph
UNWIND $rows AS row
MATCH (n)
WHERE id(n) = row.handle AND [n.id] = [row.id]
SET n += row.values
@add_plan_label(n)
