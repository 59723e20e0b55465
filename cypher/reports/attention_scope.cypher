// How many activities are scheduled, counted up to a number, and whether anybody could be booked past their time.
@public_graph
CALL (graph) {
  MATCH (job:Activity)
  WHERE job.finish IS NOT NULL AND @has_our_results(job)
  WITH job LIMIT $most
  RETURN count(job) AS activities
}
CALL (graph, activities) {
  WITH * WHERE activities < $most
  @people_at_risk
  WITH person LIMIT 1
  RETURN count(person) > 0 AS has_people_at_risk
}
RETURN activities, has_people_at_risk
