// The results stored on these jobs. A value of the wrong type comes as one that no schedule has.
UNWIND $handles AS handle
MATCH (n:Activity|Deliverable)
WHERE id(n) = handle
WITH handle, n, properties(n) AS p
RETURN collect(handle) AS handles,
       collect(
         [time IN [p.start, p.finish, p.latest_finish, p.due, p.earliest_finish] |
           CASE WHEN time IS :: ZONED DATETIME THEN time.epochSeconds ELSE -Inf END]
         + [amount IN [p.dependent_work_hours, p.dependent_roles, p.late_hours] |
           CASE WHEN amount IS :: INTEGER | FLOAT THEN amount ELSE -Inf END]
         + (toInteger(n:Critical) + 2 * toInteger(n:Late) + 4 * toInteger(n:Problem))
       ) AS numbers,
       collect([
         CASE WHEN p.critical_path_via IS :: STRING THEN p.critical_path_via ELSE false END,
         CASE WHEN p.problem IS :: STRING THEN p.problem ELSE false END,
         CASE WHEN p.segments IS :: LIST<ZONED DATETIME> THEN [time IN p.segments | time.epochSeconds] ELSE false END
       ]) AS others
