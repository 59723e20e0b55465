// Late: the jobs that miss their deadline or their fixed start, the worst first.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (job:Late&(Activity|Deliverable))
WHERE coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
RETURN job.id AS id,
       job.name AS name,
       head([(job)-[:ASSIGNED_TO]->(r:Role) | r.id] + [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(r:Role) | r.id]) AS role,
       job.fixed_start AS fixed_start,
       job.start AS start,
       job.deadline AS deadline,
       job.finish AS finish,
       job.late_hours AS late_hours
ORDER BY late_hours DESC, id
