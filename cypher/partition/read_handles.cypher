// The nodes that get a partition.
MATCH (n:Person|Role|Deliverable|Activity)
RETURN collect(id(n)) AS handles
