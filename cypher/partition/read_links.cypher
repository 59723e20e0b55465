// The relationships that leave these nodes for others that get a partition.
UNWIND $handles AS handle
MATCH (n)-[link:@partitioning_links]->(other:Person|Role|Deliverable|Activity)
WHERE id(n) = handle
RETURN type(link) AS link, collect(handle) AS sources, collect(id(other)) AS targets
