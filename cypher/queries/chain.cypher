// Critical chain: the jobs that decide when a job finishes, from the first to the job itself.
// :param {job: 'bakery'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (target:Activity|Deliverable {id: $job})
WHERE target.finish IS NOT NULL AND coalesce(graph.only_label IN labels(target), true) AND (target:PpneoWritten OR graph.result_names IS NULL)
MATCH waits = (target)-[:WAITS_FOR*0..]->(link)
WITH graph, link, min(length(waits)) AS steps_back
CALL (link) {
  MATCH (link)-[:INTERRUPTED_BY*0..]->(member)
  WITH DISTINCT member
  MATCH (member)-[:INTERRUPTED_BY]->(job)
  RETURN job, member AS interrupted
  UNION ALL
  RETURN link AS job, null AS interrupted
}
WITH graph, job, min(steps_back) AS steps_back, min(interrupted.id) AS on_chain
WHERE coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
OPTIONAL MATCH (job)-[wait:WAITS_FOR]->(awaited)
WHERE coalesce(graph.only_label IN labels(awaited), true) AND (awaited:PpneoWritten OR graph.result_names IS NULL)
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
       job.start AS start,
       job.finish AS finish,
       awaited.id AS waits_for,
       wait.reason AS reason,
       coalesce(on_chain, head(COLLECT {
         MATCH (other)-[:INTERRUPTED_BY]->(job) WHERE coalesce(graph.only_label IN labels(other), true) AND (other:PpneoWritten OR graph.result_names IS NULL)
         RETURN other.id ORDER BY other.id
       })) AS interrupts
ORDER BY steps_back DESC, start, id
