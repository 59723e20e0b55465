// These calendars, with their lines as text.
@graph
MATCH (calendar:Calendar) WHERE calendar.id IN $ids AND @takes_part(calendar)
RETURN calendar.id AS id,
       toStringOrNull(calendar.timezone) AS timezone,
       toStringList([] + calendar.week) AS week,
       toStringList([] + calendar.days_off) AS days_off,
       toStringList([] + calendar.exceptions) AS exceptions
