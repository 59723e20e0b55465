// The ids of the jobs inside a project, of a role's activities, of those that are both, or of all jobs.
@graph
WITH graph, COLLECT { MATCH (named:Activity|Deliverable {id: $project}) WHERE @in_plan(named) RETURN named } AS projects
CALL (projects) {
  MATCH (job:Activity|Deliverable) WHERE $project IS NULL
  RETURN job
  UNION
  UNWIND projects AS project
  MATCH (project)<-[:PRODUCES|PART_OF*0..]-(job:Activity|Deliverable)
  RETURN job
}
WITH graph, job
WHERE job.id IS :: STRING NOT NULL AND @in_plan(job) AND ($role IS NULL OR job:Activity AND $role IN [role IN @roles_of(job) | role.id])
WITH job LIMIT $most
RETURN collect(job.id) AS ids
