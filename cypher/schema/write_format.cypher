// Records the format number of a new graph.
MERGE (graph:PpneoSingleton {name: 'graph'})
ON CREATE SET graph.format = $format
