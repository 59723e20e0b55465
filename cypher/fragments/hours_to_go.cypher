// What is left of an open activity by its inputs alone, in the hours that `log_work` takes. Compare `hours_left`.
coalesce(toFloatOrNull(n.remaining_hours), head([
  unspent IN [toFloatOrNull(coalesce(n.work_hours, n.duration_hours)) - coalesce(toFloatOrNull(n.spent_hours), 0)]
  WHERE unspent > 0
]), 0.0)
