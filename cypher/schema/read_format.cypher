// The graph's format number: null before the first init.
OPTIONAL MATCH (graph:PpneoGraph)
RETURN max(graph.format) AS format
