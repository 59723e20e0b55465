// Close a calendar for a day, or from a first to a last day. That holds for all who follow it.
// :param {id: 'four days', days: '2027-03-08..2027-03-12'}
@public_graph
@find_calendar
@find_days
CALL (graph, calendar, days, refused) {
  WITH * WHERE refused IS NULL
  SET calendar.id = calendar.id
  WITH @days_as_text(days) AS added, toStringList([] + coalesce(calendar.days_off, [])) AS lines
  SET calendar.days_off = [line IN lines WHERE line <> added] + added
  @mark_followers(calendar)
}
RETURN refused
