// Let a job follow a calendar of its own, or none if that is null.
// :param {id: 'plant', calendar: 'four days'}
@public_graph
OPTIONAL MATCH (job:Activity|Deliverable {id: $id})
WHERE @in_plan(job)
WITH graph, job,
     CASE WHEN job IS NULL THEN "There is no job '" + coalesce(toString($id), '') + "'; check the id." END AS refused
LIMIT 1
@follow_calendar(job)
RETURN refused
