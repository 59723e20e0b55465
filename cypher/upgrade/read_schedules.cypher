// The Schedule nodes that a sync of format 1 wrote, or had begun to write. It also wrote to another program's, if a job
// had that one's key: such a node shows by its relationships or its other labels.
MATCH (n:Schedule&!PpneoSchedule)
WHERE CASE
  WHEN toStringOrNull(n.component) =~ '[0-9a-f]{16}' THEN n.ppneo_nodes IS NOT NULL
    OR labels(n) = ['Schedule'] AND properties(n) = {component: n.component, writing: true, version: n.version}
  ELSE n.ppneo_nodes IS NOT NULL AND labels(n) = ['Schedule'] AND NOT EXISTS { (n)-[:!PPNEO_JOINS]-() }
END
RETURN collect(id(n)) AS handles
