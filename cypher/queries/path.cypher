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
       job.earliest_finish AS earliest_finish,
       job.finish AS finish
