// Holds up: the jobs that have this job on their critical chain.
// :param {job: 'rewire'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (source:Activity|Deliverable {id: $job})<-[:INTERRUPTED_BY*0..]-(link)
WHERE coalesce(graph.only_label IN labels(source), true) AND (source:PpneoWritten OR graph.result_names IS NULL)
WITH DISTINCT graph, source, link
MATCH (link)<-[:WAITS_FOR*0..]-(job)
WITH DISTINCT graph, source, job
WHERE job <> source AND coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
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
       job.finish AS finish,
       job.late_hours AS late_hours,
       NOT EXISTS { (job)-[:PRODUCES|PART_OF]->(:Deliverable) } AS is_project
ORDER BY finish, id
