// Problems: the jobs that cannot be scheduled, and why.
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (job:Problem&(Activity|Deliverable))
WHERE coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
RETURN job.id AS id, job.name AS name, job.problem AS problem
ORDER BY problem, id
