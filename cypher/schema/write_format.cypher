// Records the format of a new graph, and the names that mark a node as another program's.
MERGE (graph:PpneoSingleton {name: 'graph'})
ON CREATE SET graph.format = $format, graph.result_names = @result_names, graph.only_label = $only_label
