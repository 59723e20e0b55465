// The id of each activity that has candidates, with that of the one that the last sync chose.
@graph
MATCH (activity:Activity)-[:CAN_BE_DONE_BY]->(role:Role)
WHERE role.id = activity.chosen_role AND @in_plan(activity)
RETURN collect([activity.id, toStringOrNull(role.id)]) AS rows
