// The results stored on these jobs, a column each, in the forms that `declared_cypher.py` describes.
// A job of the plan that ppneo has never written to has none.
@graph
UNWIND $handles AS handle
MATCH (n:Activity|Deliverable)
WHERE id(n) = handle AND @has_our_results(n)
WITH handle, n, properties(n) AS p
RETURN collect(handle) AS handles,
       collect(@label_bits(n)) AS labels,
       @result_columns
