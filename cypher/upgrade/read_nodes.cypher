// The nodes that are ppneo's and do not say so yet.
@graph
MATCH (n:Activity|Deliverable|Role|Person|Calendar)
WHERE NOT n:PpneoWritten AND @ours_in_format_1(n)
RETURN collect(id(n)) AS handles
