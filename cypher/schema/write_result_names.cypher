// Records the names that mark a node as another program's. In an upgrade this is the last step.
MATCH (graph:PpneoSingleton {name: 'graph'})
SET graph.result_names = @result_names
