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
         WITH [(job)-[:ASSIGNED_TO]->(assignee:Role) WHERE CASE
           WHEN NOT graph.only_label IN labels(assignee) THEN false
           WHEN assignee:PpneoWritten OR graph.result_names IS NULL THEN true
           WHEN any(name IN keys(assignee) + labels(assignee) WHERE name IN graph.result_names) THEN false
           WHEN EXISTS { (assignee)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN false
           WHEN assignee.component IS NULL THEN true
           WHEN toStringOrNull(assignee.component) =~ '[0-9a-f]{16}' THEN assignee.ppneo_made IS NOT NULL
             OR EXISTS { (:PpneoSchedule {component: assignee.component}) }
             OR EXISTS { (mark:PpneoEdit) WHERE assignee.component IN mark.components }
           ELSE false
         END | assignee] AS assignees,
              [(job)-[:CAN_BE_DONE_BY]->(candidate:Role) WHERE CASE
                WHEN NOT graph.only_label IN labels(candidate) THEN false
                WHEN candidate:PpneoWritten OR graph.result_names IS NULL THEN true
                WHEN any(name IN keys(candidate) + labels(candidate) WHERE name IN graph.result_names) THEN false
                WHEN EXISTS { (candidate)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN false
                WHEN candidate.component IS NULL THEN true
                WHEN toStringOrNull(candidate.component) =~ '[0-9a-f]{16}' THEN candidate.ppneo_made IS NOT NULL
                  OR EXISTS { (:PpneoSchedule {component: candidate.component}) }
                  OR EXISTS { (mark:PpneoEdit) WHERE candidate.component IN mark.components }
                ELSE false
              END | candidate] AS candidates
         UNWIND CASE
           WHEN assignees <> [] THEN assignees
           WHEN candidates <> [] THEN [candidate IN candidates WHERE candidate.id = job.chosen_role]
           ELSE [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) WHERE CASE
             WHEN NOT graph.only_label IN labels(owner) THEN false
             WHEN owner:PpneoWritten OR graph.result_names IS NULL THEN true
             WHEN any(name IN keys(owner) + labels(owner) WHERE name IN graph.result_names) THEN false
             WHEN EXISTS { (owner)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN false
             WHEN owner.component IS NULL THEN true
             WHEN toStringOrNull(owner.component) =~ '[0-9a-f]{16}' THEN owner.ppneo_made IS NOT NULL
               OR EXISTS { (:PpneoSchedule {component: owner.component}) }
               OR EXISTS { (mark:PpneoEdit) WHERE owner.component IN mark.components }
             ELSE false
           END | owner]
         END AS doer
         RETURN DISTINCT doer ORDER BY doer.id
       }).id AS role,
       job.earliest_finish AS earliest_finish,
       job.finish AS finish
