// These jobs as lines of the outline. Of several parents, the lowest id counts.
@graph
UNWIND $keys AS key
MATCH (job:Activity|Deliverable) WHERE elementId(job) = key
WITH graph, key, job, head(COLLECT {
  MATCH (job)-[link:PRODUCES|PART_OF]->(parent:Deliverable)
  WHERE (job:Activity AND link:PRODUCES OR job:Deliverable AND link:PART_OF) AND @in_plan(parent)
  RETURN parent ORDER BY parent.id, elementId(parent)
}) AS whole, CASE WHEN job:Activity THEN @roles_of(job) END AS team
RETURN key,
       elementId(whole) AS parent,
       toStringOrNull(job.id) AS id,
       toStringOrNull(job.name) AS name,
       toFloatOrNull(job.position) AS position,
       job:Activity AND whole IS NOT NULL
         AND NOT toLower(trim(coalesce(toStringOrNull(whole.sequential), ''))) IN ['false', 'no', '0'] AS in_sequence,
       @names_of(team) AS role_name,
       CASE WHEN job.start IS :: ZONED DATETIME THEN job.start.epochSeconds END AS start,
       CASE WHEN job.finish IS :: ZONED DATETIME THEN job.finish.epochSeconds END AS finish,
       CASE WHEN job.latest_finish IS :: ZONED DATETIME THEN job.latest_finish.epochSeconds END AS latest_finish,
       job:Critical AS critical,
       toFloatOrNull(job.late_hours) AS late_hours,
       toStringOrNull(job.problem) AS problem,
       toStringOrNull(job.ppneo_clash) AS clash,
       CASE
         WHEN job:Activity THEN @is_over(job)
         WHEN job.finish IS NOT NULL THEN false
         // A deliverable without dates is done or not yet synced. It is done if it holds work, and none of it open.
         ELSE EXISTS { (job)<-[:PRODUCES|PART_OF]-(:Activity|Deliverable) } AND NOT EXISTS {
           MATCH (job)<-[:PRODUCES|PART_OF]-(part:Activity|Deliverable)
           WHERE @in_plan(part) AND CASE
             WHEN part:Activity THEN NOT @is_over(part)
             ELSE part.finish IS NOT NULL OR part.component IS NULL
               OR NOT EXISTS { (part)<-[:PRODUCES|PART_OF]-(:Activity|Deliverable) }
           END
         }
       END AS done
