// The nodes that are in no component yet.
MATCH (n:Activity|Deliverable|Role)
WHERE NOT n.component IS :: STRING NOT NULL OR n.component = ''
RETURN collect(id(n)) AS handles
