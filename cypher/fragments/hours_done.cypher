// How much of an activity is behind it: what was logged, or its estimate if it ended with nothing logged.
CASE
  WHEN toFloatOrNull(n.spent_hours) > 0 THEN toFloatOrNull(n.spent_hours)
  WHEN @is_over(n) THEN coalesce(toFloatOrNull(coalesce(n.work_hours, n.duration_hours)), 0.0)
  ELSE 0.0
END
