// The nodes from which a relationship of the plan leads to one of these.
UNWIND $handles AS handle
MATCH (n)<-[:OWNS|ASSIGNED_TO|PRODUCES|PART_OF|DEPENDS_ON]-(other:Activity|Deliverable|Role)
WHERE id(n) = handle
RETURN collect(id(other)) AS handles
