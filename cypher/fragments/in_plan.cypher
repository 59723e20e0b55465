// Whether ppneo may write results to a node: it is in scope, and any results on it are ppneo's.
// A first write may come between two of these looks, so the label is asked for again once results have been seen.
// The last case is a job that an edit statement has just added, with the component key of its deliverable or role.
CASE
  WHEN NOT graph.only_label IN labels(n) THEN false
  WHEN n:PpneoWritten OR graph.result_names IS NULL THEN true
  WHEN any(name IN keys(n) + labels(n) WHERE name IN graph.result_names) THEN n:PpneoWritten
  WHEN EXISTS { (n)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN n:PpneoWritten
  WHEN n.component IS NULL THEN true
  WHEN toStringOrNull(n.component) =~ '[0-9a-f]{16}' THEN n.ppneo_made IS NOT NULL
    OR EXISTS { (:PpneoSchedule {component: n.component}) }
    OR EXISTS { (mark:PpneoEdit) WHERE n.component IN mark.components }
  ELSE false
END
