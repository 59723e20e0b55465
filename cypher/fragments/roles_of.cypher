// The roles that do an activity, by id: those that it is assigned to, or else its chosen candidate, or else the owner
// of its deliverable.
COLLECT {
  WITH [way IN [(n)-[to_role:ASSIGNED_TO|CAN_BE_DONE_BY]->(linked:Role) | {type: type(to_role), role: linked}]
    + [(n)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) | {type: 'OWNS', role: owner}]
    WHERE all(doer IN [way.role] WHERE @in_plan(doer))] AS ways
  WITH ways, head([type IN ['ASSIGNED_TO', 'CAN_BE_DONE_BY', 'OWNS'] WHERE type IN [way IN ways | way.type]]) AS deciding
  UNWIND [way IN ways WHERE way.type = deciding AND (deciding <> 'CAN_BE_DONE_BY' OR way.role.id = n.chosen_role) | way.role] AS doer
  RETURN DISTINCT doer ORDER BY doer.id
}
