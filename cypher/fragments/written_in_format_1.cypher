// Whether a sync or a partitioning of format 1 wrote to a job or a role.
(
  n:Activity|Deliverable|Role AND @in_scope(n)
  AND (n.ppneo_mate IS NOT NULL OR coalesce(toStringOrNull(n.component) =~ '[0-9a-f]{16}', false))
)
