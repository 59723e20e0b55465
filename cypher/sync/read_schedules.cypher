// ppneo's Schedule nodes of these components, or of all if $keys is null. Placeholders come last, so that they count.
CALL () {
  MATCH (s:PpneoSchedule) WHERE s.component IN $keys RETURN s
  UNION ALL
  WITH $keys AS keys WHERE keys IS NULL MATCH (s:PpneoSchedule) WHERE s.component IS :: STRING NOT NULL RETURN s
  UNION ALL
  MATCH (s:Schedule) WHERE s.component IN $keys AND NOT s:PpneoSchedule AND @is_placeholder(s) RETURN s
  UNION ALL
  WITH $keys AS keys WHERE keys IS NULL MATCH (s:Schedule&!PpneoSchedule) WHERE @is_placeholder(s) RETURN s
}
RETURN collect({
  key: s.component,
  as_of: CASE WHEN s.as_of IS :: ZONED DATETIME THEN s.as_of.epochSeconds END,
  writing: coalesce(s.writing <> false, true),
  plan_fingerprint: toIntegerOrNull(s.ppneo_plan),
  results_fingerprint: toIntegerOrNull(s.ppneo_results),
  nodes: coalesce(toIntegerOrNull(s.ppneo_nodes), 0),
  is_disconnected: coalesce(s.ppneo_in_pieces = true, false),
  drift_hours: toFloatOrNull(s.ppneo_drift_hours)
}) AS rows
