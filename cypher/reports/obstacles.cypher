// What stands between a job and its start, besides a busy role: the jobs around it, and the times that users set.
@graph
MATCH (job:Activity|Deliverable {id: $id})
WHERE @in_plan(job)
WITH graph, job, COLLECT {
  MATCH (job) (()-[:PRODUCES|PART_OF]->(step:Deliverable) WHERE @has_our_results(step))* (whole) RETURN DISTINCT whole
} AS around
RETURN [whole IN around | whole.id] AS around,
       [whole IN around | toStringOrNull(whole.release_at)] AS releases,
       toStringOrNull(@role_of(job).available_from) AS available_from,
       [(job)<-[:OWNS]-(:Role)-[:FOLLOWS]->(calendar:Calendar) | toStringOrNull(calendar.id)] AS owner_calendars,
       head(COLLECT {
         WITH job WHERE (job)-[:WAITS_FOR {reason: 'role'}]->()
         MATCH (job)-[:PRODUCES]->(whole:Deliverable)<-[:PRODUCES|PART_OF]-(earlier)
         WHERE earlier.finish < job.start AND @in_plan(whole) AND @in_plan(earlier)
           AND NOT toLower(trim(coalesce(toStringOrNull(whole.sequential), ''))) IN ['false', 'no', '0']
         RETURN earlier.finish.epochSeconds AS finish ORDER BY finish DESC LIMIT 1
       }) AS turn
