// How many nodes carry each component key. Nodes that have none count under null.
MATCH (n:Activity|Deliverable|Role)
WITH CASE WHEN n.component IS :: STRING AND n.component <> '' THEN n.component END AS key, count(*) AS nodes
RETURN collect([key, nodes]) AS sizes
