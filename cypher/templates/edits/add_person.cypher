// Add a person. `add_role` or `give_role` then gives them something to do.
// :param {id: 'apprentice', properties: {name: 'Apprentice'}}
WITH ['person ' + toStringOrNull($id)] AS ids
@lock_ids(ids)
@public_graph
WITH graph, CASE
  WHEN NOT $id IS :: STRING NOT NULL OR $id = '' THEN 'Give an id in text.'
  WHEN EXISTS { (taken:Person {id: $id}) WHERE @in_scope(taken) } THEN "The id '" + $id + "' is taken; choose another."
END AS refused
CALL (graph, refused) {
  WITH * WHERE refused IS NULL
  CREATE (person:Person)
  SET person += coalesce($properties, {}), person.id = $id, person.ppneo_made = true
  @add_plan_label(person)
}
RETURN refused
