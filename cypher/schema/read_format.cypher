// The graph's format number: null before the first init.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
RETURN max(graph.format) AS format
