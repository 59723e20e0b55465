// Bottlenecks: the roles that hold up most projects by being busy with other work, and who has them.
@public_graph
MATCH (job:Activity)
WHERE ((job)-[:WAITS_FOR {reason: 'role'}]->() OR (job)-[:INTERRUPTED_BY]->()) AND @has_our_results(job)
WITH graph, job, @scarce_roles(job) AS scarce
UNWIND scarce AS role
// Stop where the same role is waited for again, or a long queue would be walked once for every job in it.
MATCH (job) (()<-[wait:WAITS_FOR]-(next) WHERE wait.reason <> 'role' OR NOT role IN @scarce_roles(next))* (project)
WHERE NOT (project)-[:PRODUCES|PART_OF]->(:Deliverable) AND @has_our_results(project)
WITH graph, role, count(DISTINCT project) AS projects, count(DISTINCT CASE WHEN project:Late THEN project END) AS late_projects
RETURN role.id AS role,
       role.name AS name,
       COLLECT {
         MATCH (person:Person)-[:HAS_ROLE]->(role) WHERE @in_scope(person)
         RETURN person.id ORDER BY person.id
       } AS people,
       projects,
       late_projects
ORDER BY projects DESC, late_projects DESC, role
