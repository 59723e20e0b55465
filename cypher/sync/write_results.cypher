// Writes these jobs' results, labels and component keys. `claim` has labelled those that had none.
@graph
UNWIND range(0, size($handles) - 1) AS i
MATCH (n:Activity|Deliverable)
WHERE @is_asked_for(n) AND @has_our_results(n)
SET n += {
  component: $component[i],
  @result_entries
}
@change_labels(n)
