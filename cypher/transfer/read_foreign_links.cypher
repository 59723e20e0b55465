// Those of these nodes that have relationships which are not the plan's, with their types.
@graph
UNWIND $handles AS handle
MATCH (n)-[link]-(other)
WHERE id(n) = handle AND NOT @is_plan_link(other)
RETURN handle, collect(DISTINCT type(link)) AS types
