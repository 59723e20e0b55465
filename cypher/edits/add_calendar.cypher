// Add a calendar, for roles, people or jobs to follow.
// :param {id: 'four days', properties: {week: ['Mon-Thu 09:00-17:00'], timezone: 'Europe/Amsterdam'}}
WITH ['new calendar ' + toStringOrNull($id)] AS ids
// Edits that add the same id take turns: the lock on a unique name lasts until the commit.
FOREACH (name IN ids | CREATE (lock:PpneoSingleton {name: name}) DELETE lock)
WITH 1 AS locked
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
WITH graph, CASE
  WHEN NOT $id IS :: STRING NOT NULL OR $id = '' THEN 'Give an id in text.'
  WHEN EXISTS { (taken:Calendar {id: $id}) WHERE coalesce(graph.only_label IN labels(taken), true) } THEN "The id '" + $id + "' is taken; choose another."
END AS refused
CALL (graph, refused) {
  WITH * WHERE refused IS NULL
  CREATE (calendar:Calendar)
  SET calendar += coalesce($properties, {}), calendar.id = $id, calendar.ppneo_made = true
  FOREACH (label IN CASE WHEN graph.only_label IS NOT NULL THEN [graph.only_label] END | SET calendar:$(label))
}
RETURN refused
