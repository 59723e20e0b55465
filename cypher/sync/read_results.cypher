// The results stored on these jobs, a column each, in the forms that `declared_cypher.py` describes.
UNWIND $handles AS handle
MATCH (n:Activity|Deliverable)
WHERE id(n) = handle
WITH handle, n, properties(n) AS p
RETURN collect(handle) AS handles,
       collect(@label_bits(n)) AS labels,
       @result_columns
