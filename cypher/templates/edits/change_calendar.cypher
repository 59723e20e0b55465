// Change properties of a calendar. A null removes one.
// :param {id: 'four days', properties: {week: ['Tue-Fri 09:00-17:00']}}
@public_graph
@find_calendar
CALL (graph, calendar, refused) {
  WITH * WHERE refused IS NULL
  SET calendar += coalesce($properties, {}), calendar.id = $id
  @mark_followers(calendar)
}
RETURN refused
