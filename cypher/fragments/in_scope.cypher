// Whether `init --only-label` lets a node be the plan's.
coalesce(graph.only_label IN labels(n), true)
