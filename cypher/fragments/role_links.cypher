// An activity's ASSIGNED_TO and CAN_BE_DONE_BY links to the plan's roles.
[(n)-[to_role:ASSIGNED_TO|CAN_BE_DONE_BY]->(linked:Role) WHERE @in_plan(linked) | to_role]
