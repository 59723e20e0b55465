// Tells readers that the results of these components are about to change.
UNWIND $keys AS key
MERGE (s:PpneoSchedule {component: key})
SET s:Schedule, s.writing = true, s.version = coalesce(toIntegerOrNull(s.version), 0) + 1
