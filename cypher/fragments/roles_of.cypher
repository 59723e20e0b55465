// The roles that do an activity, by id: those that it is assigned to, or else its chosen candidate, or else the owner
// of its deliverable.
COLLECT {
  WITH [(n)-[:ASSIGNED_TO]->(assignee:Role) WHERE @in_plan(assignee) | assignee] AS assignees,
       [(n)-[:CAN_BE_DONE_BY]->(candidate:Role) WHERE @in_plan(candidate) | candidate] AS candidates
  UNWIND CASE
    WHEN assignees <> [] THEN assignees
    WHEN candidates <> [] THEN [candidate IN candidates WHERE candidate.id = n.chosen_role]
    ELSE [(n)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) WHERE @in_plan(owner) | owner]
  END AS doer
  RETURN DISTINCT doer ORDER BY doer.id
}
