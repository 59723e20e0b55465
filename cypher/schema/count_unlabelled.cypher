// How many nodes that ppneo has made or written to lack the label that the plan is confined to.
@graph
MATCH (n:Activity|Deliverable|Role|Person|Calendar)
WHERE (n:PpneoWritten OR n.ppneo_made = true) AND NOT @in_scope(n)
RETURN count(n) AS nodes
