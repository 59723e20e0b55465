// Bottlenecks: the roles that hold up most projects by being busy with other work, and who has them.
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (job:Activity)
WHERE ((job)-[:WAITS_FOR {reason: 'role'}]->() OR (job)-[:INTERRUPTED_BY]->()) AND coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
WITH graph, job, head([team IN [COLLECT {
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
}] | CASE WHEN size(team) < 2 THEN team ELSE coalesce(head([shared IN [COLLECT {
  MATCH (job)-[held:WAITS_FOR|INTERRUPTED_BY]->(obstacle:Activity) WHERE held:INTERRUPTED_BY OR held.reason = 'role'
  UNWIND COLLECT {
    WITH [(obstacle)-[:ASSIGNED_TO]->(assignee:Role) WHERE CASE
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
         [(obstacle)-[:CAN_BE_DONE_BY]->(candidate:Role) WHERE CASE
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
      WHEN candidates <> [] THEN [candidate IN candidates WHERE candidate.id = obstacle.chosen_role]
      ELSE [(obstacle)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) WHERE CASE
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
  } AS theirs
  UNWIND team AS member
  WITH member WHERE member = theirs OR (member)<-[:HAS_ROLE]-(:Person)-[:HAS_ROLE]->(theirs)
  RETURN DISTINCT member ORDER BY member.id
}] WHERE shared <> []]), team) END]) AS scarce
UNWIND scarce AS role
// Stop where the same role is waited for again, or a long queue would be walked once for every job in it.
MATCH (job) (()<-[wait:WAITS_FOR]-(next) WHERE wait.reason <> 'role' OR NOT role IN head([team IN [COLLECT {
  WITH [(next)-[:ASSIGNED_TO]->(assignee:Role) WHERE CASE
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
       [(next)-[:CAN_BE_DONE_BY]->(candidate:Role) WHERE CASE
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
    WHEN candidates <> [] THEN [candidate IN candidates WHERE candidate.id = next.chosen_role]
    ELSE [(next)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) WHERE CASE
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
}] | CASE WHEN size(team) < 2 THEN team ELSE coalesce(head([shared IN [COLLECT {
  MATCH (next)-[held:WAITS_FOR|INTERRUPTED_BY]->(obstacle:Activity) WHERE held:INTERRUPTED_BY OR held.reason = 'role'
  UNWIND COLLECT {
    WITH [(obstacle)-[:ASSIGNED_TO]->(assignee:Role) WHERE CASE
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
         [(obstacle)-[:CAN_BE_DONE_BY]->(candidate:Role) WHERE CASE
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
      WHEN candidates <> [] THEN [candidate IN candidates WHERE candidate.id = obstacle.chosen_role]
      ELSE [(obstacle)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) WHERE CASE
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
