// Writes these jobs' forecasts, where they differ. A null removes a value.
@graph
UNWIND range(0, size($handles) - 1) AS i
MATCH (n:Activity|Deliverable)
WHERE @is_asked_for(n) AND @in_plan(n)
WITH n, {
  @forecast_entries
} AS values
WHERE NOT all(name IN keys(values) WHERE coalesce(n[name] = values[name], n[name] IS NULL AND values[name] IS NULL))
SET n:PpneoWritten, n += values
