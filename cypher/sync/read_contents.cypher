// The jobs directly inside these deliverables.
UNWIND $handles AS handle
MATCH (n)<-[:PRODUCES|PART_OF]-(other:Activity|Deliverable)
WHERE id(n) = handle
RETURN collect(id(other)) AS handles
