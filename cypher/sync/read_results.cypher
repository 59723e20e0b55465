// The results stored on these jobs. A value of the wrong type comes as one that no schedule has.
UNWIND $handles AS handle
MATCH (n:Activity|Deliverable)
WHERE id(n) = handle
RETURN collect(handle) AS handles,
       collect(
         [time IN [n.start, n.finish, n.latest_finish, n.due, n.earliest_finish] |
           CASE WHEN time IS :: ZONED DATETIME THEN time.epochSeconds ELSE -Inf END]
         + [amount IN [n.dependent_work_hours, n.dependent_roles, n.late_hours] |
           CASE WHEN amount IS :: INTEGER | FLOAT THEN amount ELSE -Inf END]
         + (toInteger(n:Critical) + 2 * toInteger(n:Late) + 4 * toInteger(n:Problem))
       ) AS numbers,
       collect([
         CASE WHEN n.critical_path_via IS :: STRING THEN n.critical_path_via ELSE false END,
         CASE WHEN n.problem IS :: STRING THEN n.problem ELSE false END,
         CASE WHEN n.segments IS :: LIST<ZONED DATETIME> THEN [time IN n.segments | time.epochSeconds] ELSE false END
       ]) AS others
