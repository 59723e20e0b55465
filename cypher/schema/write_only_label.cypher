// Confines the plan to the nodes with one label, or lifts that with null.
MATCH (graph:PpneoSingleton {name: 'graph'})
SET graph.only_label = $only_label
