// How many activities are scheduled, counted up to a number.
@graph
MATCH (job:Activity)
WHERE job.finish IS NOT NULL AND @has_our_results(job)
WITH job LIMIT $most
RETURN count(job) AS activities
