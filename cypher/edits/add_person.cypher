// Add a person. `add_role` or `give_role` then gives them something to do.
// :param {id: 'apprentice', properties: {name: 'Apprentice'}}
WITH ['person ' + toStringOrNull($id)] AS ids
// Edits that add the same id take turns: the lock on a unique name lasts until the commit.
FOREACH (name IN ids | CREATE (lock:PpneoSingleton {name: name}) DELETE lock)
WITH 1 AS locked
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
WITH graph, CASE
  WHEN NOT $id IS :: STRING NOT NULL OR $id = '' THEN 'Give an id in text.'
  WHEN EXISTS { (taken:Person {id: $id}) WHERE coalesce(graph.only_label IN labels(taken), true) } THEN "The id '" + $id + "' is taken; choose another."
END AS refused
CALL (graph, refused) {
  WITH * WHERE refused IS NULL
  CREATE (person:Person)
  SET person += coalesce($properties, {}), person.id = $id, person.ppneo_made = true
  FOREACH (label IN CASE WHEN graph.only_label IS NOT NULL THEN [graph.only_label] END | SET person:$(label))
}
RETURN refused
