// Add a calendar, for roles, people or jobs to follow.
// :param {id: 'four days', properties: {week: ['Mon-Thu 09:00-17:00'], timezone: 'Europe/Amsterdam'}}
WITH ['new calendar ' + toStringOrNull($id)] AS ids
@lock_ids(ids)
@public_graph
WITH graph, CASE
  WHEN NOT $id IS :: STRING NOT NULL OR $id = '' THEN 'Give an id in text.'
  WHEN EXISTS { (taken:Calendar {id: $id}) WHERE @in_scope(taken) } THEN "The id '" + $id + "' is taken; choose another."
END AS refused
CALL (graph, refused) {
  WITH * WHERE refused IS NULL
  CREATE (calendar:Calendar)
  SET calendar += coalesce($properties, {}), calendar.id = $id, calendar.ppneo_made = true
  @add_plan_label(calendar)
}
RETURN refused
