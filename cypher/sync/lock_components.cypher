// Locks the components of these jobs, and those that edits have joined to them, against other edits.
MATCH (job:Activity|Deliverable)
WHERE job.id IN $ids
MERGE (own:Schedule {component: coalesce(job.component, 'unsynced')})
ON CREATE SET own.writing = true
WITH own
MATCH (own)-[:PPNEO_JOINS*0..]-(schedule:Schedule)
WITH DISTINCT schedule ORDER BY schedule.component
SET schedule.ppneo_lock = true
REMOVE schedule.ppneo_lock
RETURN collect(schedule.component) AS keys
