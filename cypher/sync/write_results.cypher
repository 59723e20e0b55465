// Writes these jobs' results, labels and component keys.
@graph
UNWIND range(0, size($handles) - 1) AS i
MATCH (n:Activity|Deliverable)
WHERE @is_asked_for(n) AND @in_plan(n)
SET n:PpneoWritten, n += {
  component: $component[i],
  @result_entries
}
@change_labels(n)
