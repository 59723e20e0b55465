// One page of the jobs that are inside nothing. They come in the order of the indexes, so the search stops with the page.
@graph
CALL () {
  MATCH (project:Deliverable) WHERE project.id >= '' RETURN project ORDER BY project.id
  UNION ALL
  MATCH (project:Activity) WHERE project.id >= '' RETURN project ORDER BY project.id
}
WITH graph, project
WHERE NOT EXISTS { (project)-[:PRODUCES|PART_OF]->(whole:Deliverable) WHERE @in_scope(whole) } AND @in_plan(project)
WITH graph, project SKIP $skip LIMIT $most
CALL (graph, project) {
  MATCH (project)<-[:PRODUCES|PART_OF*0..]-(job:Activity|Deliverable)
  WITH DISTINCT job LIMIT $most_inside
  WITH job WHERE @in_plan(job)
  WITH job, job:Activity AND NOT @is_over(job) AS is_open
  RETURN count(job) AS jobs,
         count(CASE WHEN job:Activity THEN 1 END) AS activities,
         count(CASE WHEN is_open THEN 1 END) AS open_activities,
         count(job.problem) AS problems,
         count(job.ppneo_clash) AS clashes,
         count(CASE WHEN job <> project THEN job.late_hours END) AS late_jobs,
         sum(CASE WHEN job:Activity THEN @hours_done(job) END) AS hours_done,
         sum(CASE WHEN is_open THEN @hours_to_go(job) END) AS hours_left
}
RETURN project.id AS id,
       coalesce(toStringOrNull(project.name), project.id) AS name,
       project.start.epochSeconds AS start,
       project.finish.epochSeconds AS finish,
       toStringOrNull(project.deadline) AS deadline,
       project.late_hours AS late_hours,
       @stored_forecast(project) AS forecast,
       jobs, activities, open_activities, problems, clashes, late_jobs, hours_done, hours_left
