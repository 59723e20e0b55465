// A time as a user wrote it, as a datetime. A date is the end of that day.
head([text IN [replace(trim(toStringOrNull(n)), ' ', 'T')] | CASE
  WHEN text =~ '\\d{4}-\\d\\d-\\d\\d' THEN datetime({date: date(text) + duration('P1D'), timezone: $timezone})
  WHEN text =~ '\\d{4}-\\d\\d-\\d\\dT[\\d:.]+' THEN datetime({datetime: localdatetime(text), timezone: $timezone})
  WHEN text =~ '\\d{4}-\\d\\d-\\d\\dT.+' THEN datetime(text)
END])
