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
         UNWIND [(job)-[:ASSIGNED_TO]->(assignee:Role) | [1, assignee]]
           + [(job)-[:CAN_BE_DONE_BY]->(candidate:Role) | [2, candidate]]
           + [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) | [3, owner]] AS way
         WITH way[0] AS precedence, way[1] AS doer
         WHERE CASE
           WHEN NOT graph.only_label IN labels(doer) THEN false
           WHEN doer:PpneoWritten OR graph.result_names IS NULL THEN true
           WHEN any(name IN keys(doer) + labels(doer) WHERE name IN graph.result_names) THEN false
           WHEN EXISTS { (doer)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN false
           WHEN doer.component IS NULL THEN true
           WHEN toStringOrNull(doer.component) =~ '[0-9a-f]{16}' THEN doer.ppneo_made IS NOT NULL
             OR EXISTS { (:PpneoSchedule {component: doer.component}) }
             OR EXISTS { (mark:PpneoEdit) WHERE doer.component IN mark.components }
           ELSE false
         END
         WITH precedence, collect(DISTINCT doer) AS doers ORDER BY precedence LIMIT 1
         UNWIND [doer IN doers WHERE precedence <> 2 OR doer.id = job.chosen_role] AS doer
         RETURN doer ORDER BY doer.id
       }).id AS role,
       job.finish AS finish,
       job.latest_finish AS latest_finish,
       (job.latest_finish.epochSeconds - job.finish.epochSeconds) / 3600.0 AS slack_hours
ORDER BY slack_hours, finish, id
