// Late: the jobs that miss their deadline or their fixed start, the worst first.
MATCH (job:Late&(Activity|Deliverable))
RETURN job.id AS id,
       job.name AS name,
       head([(job)-[:ASSIGNED_TO]->(r:Role) | r.id] + [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(r:Role) | r.id]) AS role,
       job.fixed_start AS fixed_start,
       job.start AS start,
       job.deadline AS deadline,
       job.finish AS finish,
       job.late_hours AS late_hours
ORDER BY late_hours DESC, id
