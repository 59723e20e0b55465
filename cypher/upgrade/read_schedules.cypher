// The Schedule nodes that a sync of format 1 wrote, or had begun to write.
MATCH (n:Schedule&!PpneoSchedule)
WHERE n.ppneo_nodes IS NOT NULL OR labels(n) = ['Schedule'] AND toStringOrNull(n.component) =~ '[0-9a-f]{16}'
  AND properties(n) = {component: n.component, writing: true, version: n.version}
RETURN collect(id(n)) AS handles
