// How many nodes lack the label that the plan is confined to, though ppneo made or scheduled them or the plan follows them.
@graph
MATCH (n:Activity|Deliverable|Role|Person|Calendar)
WHERE NOT @in_scope(n) AND (
  n:PpneoWritten OR n.ppneo_made = true OR EXISTS { (:PpneoSchedule {component: n.component}) }
  OR n:Calendar AND EXISTS { (n)<-[:FOLLOWS]-(:PpneoWritten) }
)
RETURN count(n) AS nodes
