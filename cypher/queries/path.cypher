// Critical path: the jobs that would decide when a job finishes if no role were ever busy.
// :param {job: 'bakery'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (target:Activity|Deliverable {id: $job})
WHERE target.finish IS NOT NULL AND coalesce(graph.only_label IN labels(target), true) AND (target:PpneoWritten OR graph.result_names IS NULL)
WITH graph,
     // Cypher has no loop that stops by itself, so follow critical_path_via in rounds of 1, 2, 3, ... steps.
     reduce(rounds = [[target]], steps IN range(1, 2000) | CASE WHEN last(rounds) = [] THEN rounds ELSE rounds + [tail(
       reduce(jobs = [last(last(rounds))], _ IN range(1, steps) | jobs + COLLECT {
         MATCH (before:Activity|Deliverable {id: last(jobs).critical_path_via})
         WHERE coalesce(graph.only_label IN labels(before), true) AND (before:PpneoWritten OR graph.result_names IS NULL)
         RETURN before
       })
     )] END) AS rounds
UNWIND reverse(rounds) AS round
UNWIND reverse(round) AS job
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
       job.earliest_finish AS earliest_finish,
       job.finish AS finish
