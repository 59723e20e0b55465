// The ids of the jobs inside a project, of a role's activities, of those that are both, or of all jobs.
CALL () {
  MATCH (job:Activity|Deliverable) WHERE $project IS NULL
  RETURN job
  UNION
  MATCH (:Activity|Deliverable {id: $project})<-[:PRODUCES|PART_OF*0..]-(job:Activity|Deliverable)
  RETURN job
}
WITH job
WHERE job.id IS :: STRING NOT NULL AND ($role IS NULL OR job:Activity AND $role = head(
  [(job)-[:ASSIGNED_TO]->(r:Role) | r.id] + [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(r:Role) | r.id]
))
WITH job LIMIT $most
RETURN collect(job.id) AS ids
