// The hours of work that are left of an open activity. A sync stores them wherever they are hard to work out.
CASE
  WHEN n.ppneo_work IS NOT NULL THEN
    reduce(seconds = 0, place IN range(1, size(n.ppneo_work), 2) | seconds + toInteger(n.ppneo_work[place])) / 3600.0
  ELSE coalesce(toFloatOrNull(n.remaining_hours), head([
    unspent IN [toFloatOrNull(coalesce(n.work_hours, n.duration_hours)) - coalesce(toFloatOrNull(n.spent_hours), 0)]
    WHERE unspent > 0
  ]), 0.0)
END
