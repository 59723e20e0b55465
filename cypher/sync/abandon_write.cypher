// Nothing was written after all, so these schedules are still whole.
MATCH (s:PpneoSchedule)
WHERE s.component IN $keys AND s.writing
SET s.writing = false
