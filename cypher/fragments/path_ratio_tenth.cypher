// Which tenth, from 0 to 9, holds a job's path ratio: its critical path over its time to finish. It needs `schedule`.
CASE
  WHEN n.earliest_finish.epochSeconds >= n.finish.epochSeconds THEN 9
  ELSE 10 * (n.earliest_finish.epochSeconds - schedule.as_of.epochSeconds)
    / (n.finish.epochSeconds - schedule.as_of.epochSeconds)
END
