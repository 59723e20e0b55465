// Mark an activity as done.
// :param {id: 'draw'}
@public_graph
OPTIONAL MATCH (activity:Activity {id: $id})
WHERE @in_plan(activity)
CALL (activity) {
  WITH * WHERE activity IS NOT NULL
  SET activity.done = true
  WITH [activity] AS touched
  @mark_edit(touched)
}
RETURN DISTINCT CASE WHEN activity IS NULL THEN "There is no activity '" + coalesce(toString($id), '') + "'; check the id." END AS refused
