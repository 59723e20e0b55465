// Matches, as `activity`, each activity that a role does.
MATCH (n)-[:ASSIGNED_TO|OWNS]-()<-[:PRODUCES*0..1]-(activity:Activity)
WHERE n = @role_of(activity)
