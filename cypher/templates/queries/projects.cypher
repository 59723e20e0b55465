// Projects: when each ends, when it could if no role were ever busy, and how much work is left.
@public_graph
MATCH (project:Activity|Deliverable)
WHERE NOT EXISTS {
  (project)-[:PRODUCES|PART_OF]->(whole:Deliverable) WHERE @in_scope(whole)
} AND @in_plan(project)
CALL (graph, project) {
  MATCH (project)<-[:PRODUCES|PART_OF*0..]-(job:Activity|Deliverable)
  WITH DISTINCT job
  WHERE @in_plan(job)
  WITH job, @hours_left(job) AS hours
  RETURN count(job) AS jobs,
         count(job.problem) AS problems,
         toFloat(sum(CASE WHEN job:Activity AND hours > 0 AND coalesce(job.finish, job.problem) IS NOT NULL THEN hours END)) AS hours_left
}
RETURN project.id AS id,
       project.name AS name,
       project.start AS start,
       project.earliest_finish AS earliest_finish,
       project.finish AS finish,
       project.deadline AS deadline,
       project.late_hours AS late_hours,
       jobs,
       hours_left,
       problems
ORDER BY finish, id
