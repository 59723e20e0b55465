// Opens a statement that tells the plan from other programs' nodes, by binding `graph` to what `init` stored.
// A graph that has format 1, or is halfway through its upgrade, has no `result_names`.
OPTIONAL MATCH (settings:PpneoSingleton {name: 'graph'})
WITH coalesce(properties(settings), {result_names: @result_names}) AS graph
