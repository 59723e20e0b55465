// Locks the components of a list of jobs, which may hold nulls, and binds each locked `schedule`.

// Edits of the same components take turns, so that two halves of a cycle cannot both get in.
UNWIND [each IN n WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')] AS key
// Until a graph of format 1 is upgraded, its Schedule nodes lack the private label.
OPTIONAL MATCH (unmarked:Schedule {component: key}) WHERE graph.result_names IS NULL
SET unmarked:PpneoSchedule
MERGE (own:PpneoSchedule {component: key})
ON CREATE SET own:Schedule, own.writing = true
WITH own
MATCH (own)-[:PPNEO_JOINS*0..]-(schedule:Schedule)
WITH DISTINCT schedule ORDER BY schedule.component
SET schedule.ppneo_lock = true
REMOVE schedule.ppneo_lock
