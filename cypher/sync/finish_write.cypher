// Declares these schedules whole, and removes those of components that are gone.
CALL () {
  MATCH (s:PpneoSchedule) WHERE s.component IN $retired
  DETACH DELETE s
}
CALL () {
  MATCH (s:Schedule) WHERE s.component IN $read AND @is_placeholder(s)
  DETACH DELETE s
}
UNWIND $schedules AS row
MERGE (s:PpneoSchedule {component: row.key})
SET s:Schedule,
    s.as_of = datetime.fromepoch(row.as_of, 0),
    s.version = coalesce(s.version, 1),
    s.writing = false,
    s.ppneo_plan = row.plan_fingerprint,
    s.ppneo_results = row.results_fingerprint,
    s.ppneo_nodes = row.nodes,
    s.ppneo_in_pieces = CASE WHEN row.is_disconnected THEN true END,
    s.ppneo_drift_hours = row.drift_hours
WITH s
MATCH (s)-[join:PPNEO_JOINS]->()
WHERE endNode(join).component IN $read
DELETE join
