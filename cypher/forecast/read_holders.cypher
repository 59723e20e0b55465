// Those of these nodes that hold any part of a forecast.
UNWIND $handles AS handle
MATCH (n)
WHERE id(n) = handle AND any(name IN keys(n) WHERE name IN $names)
RETURN collect(handle) AS handles
