// The results stored on these jobs, a column each. A value of the wrong type comes as one that no schedule has.
// A number that is absent comes as NaN, and no `via` as true; what few jobs have comes with its handle.
UNWIND $handles AS handle
MATCH (n:Activity|Deliverable)
WHERE id(n) = handle
WITH handle, n, properties(n) AS p
RETURN collect(handle) AS handles,
       collect(CASE WHEN p.start IS :: ZONED DATETIME THEN coalesce(p.start.epochSeconds, NaN) ELSE -Inf END) AS start,
       collect(CASE WHEN p.finish IS :: ZONED DATETIME THEN coalesce(p.finish.epochSeconds, NaN) ELSE -Inf END) AS finish,
       collect(CASE WHEN p.latest_finish IS :: ZONED DATETIME
         THEN coalesce(p.latest_finish.epochSeconds, NaN) ELSE -Inf END) AS latest_finish,
       collect(CASE WHEN p.due IS :: ZONED DATETIME THEN coalesce(p.due.epochSeconds, NaN) ELSE -Inf END) AS due,
       collect(CASE WHEN p.earliest_finish IS :: ZONED DATETIME
         THEN coalesce(p.earliest_finish.epochSeconds, NaN) ELSE -Inf END) AS earliest_finish,
       collect(CASE WHEN p.dependent_work_hours IS :: INTEGER | FLOAT
         THEN coalesce(p.dependent_work_hours, NaN) ELSE -Inf END) AS dependent_work_hours,
       collect(CASE WHEN p.dependent_roles IS :: INTEGER | FLOAT
         THEN coalesce(p.dependent_roles, NaN) ELSE -Inf END) AS dependent_roles,
       collect(CASE WHEN p.late_hours IS :: INTEGER | FLOAT
         THEN coalesce(p.late_hours, NaN) ELSE -Inf END) AS late_hours,
       collect(toInteger(n:Critical) + 2 * toInteger(n:Late) + 4 * toInteger(n:Problem)) AS labels,
       collect(CASE WHEN p.critical_path_via IS :: STRING THEN coalesce(p.critical_path_via, true) ELSE false END) AS via,
       collect(CASE WHEN p.problem IS NOT NULL OR p.segments IS NOT NULL THEN [
         handle,
         CASE WHEN p.problem IS :: STRING THEN p.problem ELSE false END,
         CASE WHEN p.segments IS :: LIST<ZONED DATETIME> THEN [time IN p.segments | time.epochSeconds] ELSE false END
       ] END) AS rare
