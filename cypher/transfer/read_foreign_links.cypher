// Those of these nodes that have relationships which are not the plan's, with their types.
@graph
UNWIND $handles AS handle
MATCH (n)
WHERE id(n) = handle
WITH handle, [(n)-[link]-(other) WHERE NOT @is_plan_link(other) | type(link)] AS types
WHERE types <> []
RETURN handle, types
