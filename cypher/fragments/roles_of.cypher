// The roles that do an activity, by id: those that it is assigned to, or else its chosen candidate, or else the owner
// of its deliverable.
COLLECT {
  UNWIND [(n)-[:ASSIGNED_TO]->(assignee:Role) | [1, assignee]]
    + [(n)-[:CAN_BE_DONE_BY]->(candidate:Role) | [2, candidate]]
    + [(n)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) | [3, owner]] AS way
  WITH way[0] AS precedence, way[1] AS doer
  WHERE @in_plan(doer)
  WITH precedence, collect(DISTINCT doer) AS doers ORDER BY precedence LIMIT 1
  UNWIND [doer IN doers WHERE precedence <> 2 OR doer.id = n.chosen_role] AS doer
  RETURN doer ORDER BY doer.id
}
