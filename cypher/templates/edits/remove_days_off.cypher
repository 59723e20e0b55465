// Open a calendar again on a day, or from a first to a last day. A longer period of days off is cut short, or in two.
// :param {id: 'four days', days: '2027-03-10'}
@public_graph
@find_calendar
@find_days
FOREACH (_ IN CASE WHEN refused IS NULL THEN [1] END | SET calendar.id = calendar.id)
WITH graph, calendar, days, refused, [line IN toStringList([] + coalesce(calendar.days_off, [])) | {
  line: line, period: @days_of(line)
}] AS lines
WITH graph, calendar, days, refused,
     [each IN lines | each {.*, overlaps: coalesce(each.period.first <= days.last AND each.period.last >= days.first, false)}] AS lines
WITH graph, calendar, days, lines, coalesce(refused, CASE
  WHEN none(each IN lines WHERE each.overlaps) THEN "None of those days is off in '" + $id + "'; check the dates."
END) AS refused
CALL (graph, calendar, days, lines, refused) {
  WITH * WHERE refused IS NULL
  WITH reduce(kept = [], each IN lines | kept + CASE WHEN NOT each.overlaps THEN [each.line] ELSE [
    rest IN [
      {first: each.period.first, last: days.first - duration('P1D')},
      {first: days.last + duration('P1D'), last: each.period.last}
    ] WHERE rest.first <= rest.last | @days_as_text(rest)
  ] END) AS kept
  SET calendar.days_off = CASE WHEN kept <> [] THEN kept END
  @mark_followers(calendar)
}
RETURN refused
