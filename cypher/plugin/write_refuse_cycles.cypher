// Tells the listener whether to refuse a commit that closes a cycle.
MATCH (graph:PpneoSingleton {name: 'graph'})
SET graph.refuse_cycles = $refuse
