// Whether a sync or a partitioning of format 1 wrote to a job or a role. It took any text in `component` as a key.
(
  n:Activity|Deliverable|Role AND @in_scope(n) AND (
    n.ppneo_mate IS NOT NULL OR coalesce(toStringOrNull(n.component) =~ '[0-9a-f]{16}', false)
    OR EXISTS { (keyed:Schedule {component: n.component}) WHERE keyed.ppneo_nodes IS NOT NULL }
  )
)
