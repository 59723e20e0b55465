// These calendars, with their lines as text.
MATCH (calendar:Calendar) WHERE calendar.id IN $ids
RETURN calendar.id AS id,
       toStringOrNull(calendar.timezone) AS timezone,
       toStringList([] + calendar.week) AS week,
       toStringList([] + calendar.days_off) AS days_off,
       toStringList([] + calendar.exceptions) AS exceptions
