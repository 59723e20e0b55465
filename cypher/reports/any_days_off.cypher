// Whether any calendar may have days off. An exception without hours is one too.
@graph
RETURN EXISTS {
  (calendar:Calendar) WHERE (calendar.days_off IS NOT NULL OR calendar.exceptions IS NOT NULL) AND @takes_part(calendar)
} AS found
