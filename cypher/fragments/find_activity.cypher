// Binds `activity`, the plan's with the id $id, and locks it; and binds `refused` if there is none.
OPTIONAL MATCH (activity:Activity {id: $id})
WHERE @in_plan(activity)
WITH graph, activity LIMIT 1
SET activity.id = activity.id
WITH graph, activity,
     CASE WHEN activity IS NULL THEN "There is no activity '" + coalesce(toString($id), '') + "'; check the id." END AS refused
