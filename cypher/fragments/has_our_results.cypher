// Whether the results on a node, if it has any, are ones that ppneo wrote and keeps up to date.
coalesce(graph.only_label IN labels(n), true) AND (n:PpneoWritten OR graph.result_names IS NULL)
