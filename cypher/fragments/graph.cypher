// Opens a statement that tells the plan from other programs' nodes, by binding `graph` to what `init` stored.
// A graph that has format 1, or is halfway through its upgrade, has no `result_names`.
// Neo4j counts the whole map against its memory limit for each row that it keeps, as a MATCH of several labels does. So
// put such a MATCH in a `CALL ()` of its own, if it may find many nodes.
OPTIONAL MATCH (settings:PpneoSingleton {name: 'graph'})
WITH coalesce(properties(settings), {result_names: @result_names}) AS graph
