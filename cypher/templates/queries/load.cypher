// Load: each role's hours of work in each week, counted from Monday.
// :param {timezone: 'UTC'}
@public_graph
MATCH (job:Activity)
WHERE job.start < job.finish AND @has_our_results(job)
WITH graph, job, @roles_of(job) AS team
UNWIND team AS role
@hours_by_week
RETURN role.id AS role, week, round(sum(hours), 2) AS hours, count(DISTINCT job) AS activities
ORDER BY role, week
