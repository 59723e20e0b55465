// Raises the format, which writers of format 1 refuse, and ends the lease that one of them may hold.
MATCH (graph:PpneoSingleton {name: 'graph'})
WHERE graph.format < $format
SET graph.format = $format, graph.only_label = $only_label
WITH graph
MATCH (lease:PpneoSingleton {name: 'lease'})
SET lease.holder = null, lease.expires = null
