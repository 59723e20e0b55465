// From here on, results on a node without the mark are another program's.
MATCH (graph:PpneoSingleton {name: 'graph'})
SET graph.result_names = @result_names
