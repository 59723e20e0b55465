// Bottlenecks: the roles that hold up most projects by being busy with other work, and who has them.
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (job:Activity)
WHERE ((job)-[:WAITS_FOR {reason: 'role'}]->() OR (job)-[:INTERRUPTED_BY]->()) AND coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
WITH graph, job, head([team IN [COLLECT {
  WITH [way IN [(job)-[to_role:ASSIGNED_TO|CAN_BE_DONE_BY]->(linked:Role) | {type: type(to_role), role: linked}]
    + [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) | {type: 'OWNS', role: owner}]
    WHERE all(doer IN [way.role] WHERE CASE
      WHEN NOT graph.only_label IN labels(doer) THEN false
      WHEN doer:PpneoWritten OR graph.result_names IS NULL THEN true
      WHEN any(name IN keys(doer) + labels(doer) WHERE name IN graph.result_names) THEN doer:PpneoWritten
      WHEN EXISTS { (doer)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN doer:PpneoWritten
      WHEN doer.component IS NULL THEN true
      WHEN toStringOrNull(doer.component) =~ '[0-9a-f]{16}' THEN doer.ppneo_made IS NOT NULL
        OR EXISTS { (:PpneoSchedule {component: doer.component}) }
        OR EXISTS { (mark:PpneoEdit) WHERE doer.component IN mark.components }
      ELSE false
    END)] AS ways
  WITH ways, head([type IN ['ASSIGNED_TO', 'CAN_BE_DONE_BY', 'OWNS'] WHERE type IN [way IN ways | way.type]]) AS deciding
  UNWIND [way IN ways WHERE way.type = deciding AND (deciding <> 'CAN_BE_DONE_BY' OR way.role.id = job.chosen_role) | way.role] AS doer
  RETURN DISTINCT doer ORDER BY doer.id
}] | CASE WHEN size(team) < 2 THEN team ELSE coalesce(head([shared IN [COLLECT {
  MATCH (job)-[held:WAITS_FOR|INTERRUPTED_BY]->(obstacle:Activity) WHERE held:INTERRUPTED_BY OR held.reason = 'role'
  UNWIND COLLECT {
    WITH [way IN [(obstacle)-[to_role:ASSIGNED_TO|CAN_BE_DONE_BY]->(linked:Role) | {type: type(to_role), role: linked}]
      + [(obstacle)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) | {type: 'OWNS', role: owner}]
      WHERE all(doer IN [way.role] WHERE CASE
        WHEN NOT graph.only_label IN labels(doer) THEN false
        WHEN doer:PpneoWritten OR graph.result_names IS NULL THEN true
        WHEN any(name IN keys(doer) + labels(doer) WHERE name IN graph.result_names) THEN doer:PpneoWritten
        WHEN EXISTS { (doer)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN doer:PpneoWritten
        WHEN doer.component IS NULL THEN true
        WHEN toStringOrNull(doer.component) =~ '[0-9a-f]{16}' THEN doer.ppneo_made IS NOT NULL
          OR EXISTS { (:PpneoSchedule {component: doer.component}) }
          OR EXISTS { (mark:PpneoEdit) WHERE doer.component IN mark.components }
        ELSE false
      END)] AS ways
    WITH ways, head([type IN ['ASSIGNED_TO', 'CAN_BE_DONE_BY', 'OWNS'] WHERE type IN [way IN ways | way.type]]) AS deciding
    UNWIND [way IN ways WHERE way.type = deciding AND (deciding <> 'CAN_BE_DONE_BY' OR way.role.id = obstacle.chosen_role) | way.role] AS doer
    RETURN DISTINCT doer ORDER BY doer.id
  } AS theirs
  UNWIND team AS member
  WITH member WHERE member = theirs OR (member)<-[:HAS_ROLE]-(:Person)-[:HAS_ROLE]->(theirs)
  RETURN DISTINCT member ORDER BY member.id
}] WHERE shared <> []]), team) END]) AS scarce
UNWIND scarce AS role
// Stop where the same role is waited for again, or a long queue would be walked once for every job in it.
MATCH (job) (()<-[wait:WAITS_FOR]-(next) WHERE wait.reason <> 'role' OR NOT role IN head([team IN [COLLECT {
  WITH [way IN [(next)-[to_role:ASSIGNED_TO|CAN_BE_DONE_BY]->(linked:Role) | {type: type(to_role), role: linked}]
    + [(next)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) | {type: 'OWNS', role: owner}]
    WHERE all(doer IN [way.role] WHERE CASE
      WHEN NOT graph.only_label IN labels(doer) THEN false
      WHEN doer:PpneoWritten OR graph.result_names IS NULL THEN true
      WHEN any(name IN keys(doer) + labels(doer) WHERE name IN graph.result_names) THEN doer:PpneoWritten
      WHEN EXISTS { (doer)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN doer:PpneoWritten
      WHEN doer.component IS NULL THEN true
      WHEN toStringOrNull(doer.component) =~ '[0-9a-f]{16}' THEN doer.ppneo_made IS NOT NULL
        OR EXISTS { (:PpneoSchedule {component: doer.component}) }
        OR EXISTS { (mark:PpneoEdit) WHERE doer.component IN mark.components }
      ELSE false
    END)] AS ways
  WITH ways, head([type IN ['ASSIGNED_TO', 'CAN_BE_DONE_BY', 'OWNS'] WHERE type IN [way IN ways | way.type]]) AS deciding
  UNWIND [way IN ways WHERE way.type = deciding AND (deciding <> 'CAN_BE_DONE_BY' OR way.role.id = next.chosen_role) | way.role] AS doer
  RETURN DISTINCT doer ORDER BY doer.id
}] | CASE WHEN size(team) < 2 THEN team ELSE coalesce(head([shared IN [COLLECT {
  MATCH (next)-[held:WAITS_FOR|INTERRUPTED_BY]->(obstacle:Activity) WHERE held:INTERRUPTED_BY OR held.reason = 'role'
  UNWIND COLLECT {
    WITH [way IN [(obstacle)-[to_role:ASSIGNED_TO|CAN_BE_DONE_BY]->(linked:Role) | {type: type(to_role), role: linked}]
      + [(obstacle)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) | {type: 'OWNS', role: owner}]
      WHERE all(doer IN [way.role] WHERE CASE
        WHEN NOT graph.only_label IN labels(doer) THEN false
        WHEN doer:PpneoWritten OR graph.result_names IS NULL THEN true
        WHEN any(name IN keys(doer) + labels(doer) WHERE name IN graph.result_names) THEN doer:PpneoWritten
        WHEN EXISTS { (doer)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN doer:PpneoWritten
        WHEN doer.component IS NULL THEN true
        WHEN toStringOrNull(doer.component) =~ '[0-9a-f]{16}' THEN doer.ppneo_made IS NOT NULL
          OR EXISTS { (:PpneoSchedule {component: doer.component}) }
          OR EXISTS { (mark:PpneoEdit) WHERE doer.component IN mark.components }
        ELSE false
      END)] AS ways
    WITH ways, head([type IN ['ASSIGNED_TO', 'CAN_BE_DONE_BY', 'OWNS'] WHERE type IN [way IN ways | way.type]]) AS deciding
    UNWIND [way IN ways WHERE way.type = deciding AND (deciding <> 'CAN_BE_DONE_BY' OR way.role.id = obstacle.chosen_role) | way.role] AS doer
    RETURN DISTINCT doer ORDER BY doer.id
  } AS theirs
  UNWIND team AS member
  WITH member WHERE member = theirs OR (member)<-[:HAS_ROLE]-(:Person)-[:HAS_ROLE]->(theirs)
  RETURN DISTINCT member ORDER BY member.id
}] WHERE shared <> []]), team) END]))* (project)
WHERE NOT (project)-[:PRODUCES|PART_OF]->(:Deliverable) AND coalesce(graph.only_label IN labels(project), true) AND (project:PpneoWritten OR graph.result_names IS NULL)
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
