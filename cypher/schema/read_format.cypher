// What `init` stored about the graph. Before the first, there is no row.
MATCH (graph:PpneoSingleton {name: 'graph'})
RETURN graph.format AS format, graph.only_label AS only_label, graph.result_names AS result_names,
       coalesce(graph.refuse_cycles = true, false) AS refuse_cycles
