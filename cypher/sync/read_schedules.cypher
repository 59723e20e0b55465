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
RETURN collect([
  s.component,
  CASE WHEN s.as_of IS :: ZONED DATETIME THEN s.as_of.epochSeconds END,
  coalesce(s.writing <> false, true),
  toIntegerOrNull(s.ppneo_plan),
  toIntegerOrNull(s.ppneo_results),
  coalesce(toIntegerOrNull(s.ppneo_nodes), 0),
  coalesce(s.ppneo_in_pieces = true, false),
  toFloatOrNull(s.ppneo_drift_hours)
]) AS rows
