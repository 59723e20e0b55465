// Mark an activity as done.
// :param {id: 'draw'}
OPTIONAL MATCH (activity:Activity {id: $id})
CALL (activity) {
  WITH * WHERE activity IS NOT NULL
  SET activity.done = true
  WITH [n IN [activity] WHERE n IS NOT NULL] AS touched
  CREATE (:PpneoEdit {at: datetime(), nodes: [n IN touched | id(n)], components: [n IN touched | coalesce(n.component, 'unsynced')]})
}
RETURN DISTINCT CASE WHEN activity IS NULL THEN "There is no activity '" + coalesce(toString($id), '') + "'; check the id." END AS refused
