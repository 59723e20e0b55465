// All that these records hold.
UNWIND $handles AS handle
MATCH (n:PpneoRecord)
WHERE id(n) = handle
RETURN collect([name IN keys(n) | [name, @as_json(n)]]) AS rows
