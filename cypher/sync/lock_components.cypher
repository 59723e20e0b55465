// Locks the components of these jobs, and those that edits have joined to them, against other edits.
@graph
MATCH (job:Activity|Deliverable)
WHERE job.id IN $ids AND @in_plan(job)
MERGE (own:PpneoSchedule {component: coalesce(job.component, 'unsynced')})
ON CREATE SET own:Schedule, own.writing = true
WITH own
MATCH (own)-[:PPNEO_JOINS*0..]-(schedule:Schedule)
WITH DISTINCT schedule ORDER BY schedule.component
SET schedule.ppneo_lock = true
REMOVE schedule.ppneo_lock
RETURN collect(schedule.component) AS keys
