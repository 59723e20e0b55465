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
       job.start AS start,
       job.finish AS finish,
       awaited.id AS waits_for,
       wait.reason AS reason,
       coalesce(on_chain, head(COLLECT {
         MATCH (other)-[:INTERRUPTED_BY]->(job) WHERE coalesce(graph.only_label IN labels(other), true) AND (other:PpneoWritten OR graph.result_names IS NULL)
         RETURN other.id ORDER BY other.id
       })) AS interrupts
ORDER BY steps_back DESC, start, id
