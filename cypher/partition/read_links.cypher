// The relationships that leave these nodes for others that get a partition.
UNWIND $handles AS handle
MATCH (n)-[link:HAS_ROLE|OWNS|ASSIGNED_TO|PRODUCES|PART_OF|DEPENDS_ON]->(other:Person|Role|Deliverable|Activity)
WHERE id(n) = handle
RETURN type(link) AS link, collect(handle) AS sources, collect(id(other)) AS targets
