// Bottlenecks: the roles that hold up most projects by being busy with other work, and who has them.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (job:Activity)
WHERE ((job)-[:WAITS_FOR {reason: 'role'}]->() OR (job)-[:INTERRUPTED_BY]->())
  AND coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
WITH graph, job, head([(job)-[:ASSIGNED_TO]->(r:Role) | r] + [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(r:Role) | r]) AS role
// Stop where the same role is waited for again, or a long queue would be walked once for every job in it.
MATCH (job) (()<-[wait:WAITS_FOR]-(next) WHERE wait.reason <> 'role' OR role <> head(
  [(next)-[:ASSIGNED_TO]->(r:Role) | r] + [(next)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(r:Role) | r]
))* (project)
WHERE NOT (project)-[:PRODUCES|PART_OF]->(:Deliverable)
  AND coalesce(graph.only_label IN labels(project), true) AND (project:PpneoWritten OR graph.result_names IS NULL)
WITH graph, role, count(DISTINCT project) AS projects, count(DISTINCT CASE WHEN project:Late THEN project END) AS late_projects
RETURN role.id AS role,
       role.name AS name,
       COLLECT {
         MATCH (person:Person)-[:HAS_ROLE]->(role) WHERE coalesce(graph.only_label IN labels(person), true)
         RETURN person.id ORDER BY person.id
       } AS people,
       projects,
       late_projects
ORDER BY projects DESC, late_projects DESC, role
