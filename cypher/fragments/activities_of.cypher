// Matches, as `activity`, each activity that a role does, alone or with others.
MATCH (n)-[:ASSIGNED_TO|CAN_BE_DONE_BY|OWNS]-()<-[:PRODUCES*0..1]-(activity:Activity)
WHERE n IN @roles_of(activity)
