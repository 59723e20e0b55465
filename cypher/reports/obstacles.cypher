// A job and the deliverables around it, the job first, with the dates that users set to hold it back.
@graph
MATCH (job:Activity|Deliverable {id: $id})
WHERE @in_plan(job)
WITH graph, job, COLLECT {
  MATCH (job) (()-[:PRODUCES|PART_OF]->(step:Deliverable) WHERE @has_our_results(step))* (whole) RETURN DISTINCT whole
} AS around, [(job)<-[:OWNS]-(owner:Role) | owner] AS owners
RETURN [whole IN around | whole.id] AS around,
       [whole IN around | toStringOrNull(whole.release_at)] AS releases,
       [role IN @roles_of(job) | toStringOrNull(role.available_from)] AS available_from,
       [calendar IN @calendars_of(owners) | toStringOrNull(calendar.id)] AS owner_calendars
