// Slack: how much later a job, and each job inside it, could finish without delaying any project.
// :param {job: 'bakery'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (target:Activity|Deliverable {id: $job})<-[:PRODUCES|PART_OF*0..]-(job)
WHERE coalesce(graph.only_label IN labels(target), true) AND (target:PpneoWritten OR graph.result_names IS NULL)
WITH DISTINCT graph, job
WHERE job.finish IS NOT NULL AND coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
RETURN job.id AS id,
       job.name AS name,
       head(COLLECT {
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
       }).id AS role,
       job.finish AS finish,
       job.latest_finish AS latest_finish,
       (job.latest_finish.epochSeconds - job.finish.epochSeconds) / 3600.0 AS slack_hours
ORDER BY slack_hours, finish, id
