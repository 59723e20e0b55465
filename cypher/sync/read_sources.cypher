// The nodes from which a relationship of the plan leads to one of these.
UNWIND $handles AS handle
MATCH (n)<-[:@component_links]-(other:Activity|Deliverable|Role)
WHERE id(n) = handle
RETURN collect(id(other)) AS handles
