// For each of a list of calendars, its open spans in and around `week`, as pairs of seconds since 1970.
COLLECT {
  UNWIND n AS calendar
  WITH trim(coalesce(calendar.timezone, $timezone)) AS zone,
       @stored_hours(calendar) AS numbers
  WHERE numbers IS NOT NULL
  WITH zone, [at IN range(0, size(numbers) - 1, 6) | {
    rank: numbers[at], first: numbers[at + 1], last: numbers[at + 2], weekday: numbers[at + 3],
    opens: numbers[at + 4], closes: numbers[at + 5]
  }] AS rules
  RETURN COLLECT {
    UNWIND [days IN range(-2, 8) | date(week) + duration({days: days})] AS day
    WITH day, duration.inDays(date('1970-01-01'), day).days AS number
    WITH day, [rule IN rules WHERE rule.first <= number <= rule.last AND rule.weekday IN [0, day.dayOfWeek]] AS fitting
    UNWIND [rule IN fitting WHERE rule.rank = fitting[-1].rank] AS rule
    RETURN [seconds IN [rule.opens, rule.closes] |
      datetime({datetime: localdatetime({date: day}) + duration({seconds: seconds}), timezone: zone}).epochSeconds]
  }
}
