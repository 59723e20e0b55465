// Change properties of a person. A null removes one.
// :param {id: 'apprentice', properties: {name: 'First-year apprentice'}}
@public_graph
@find_person
FOREACH (_ IN CASE WHEN refused IS NULL THEN [1] END | SET person += coalesce($properties, {}), person.id = $id)
RETURN refused
