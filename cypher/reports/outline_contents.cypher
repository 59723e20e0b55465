// The first jobs directly inside these, in the order of the outline. Of several parents, the lowest id counts.
@graph
CALL () {
  UNWIND range(0, size($wholes) - 1) AS place
  MATCH (whole:Deliverable) WHERE elementId(whole) = $wholes[place]
  MATCH (whole)<-[:PRODUCES|PART_OF]-(job:Activity|Deliverable)
  RETURN DISTINCT place, whole, job
}
WITH graph, place, whole, job
WHERE @in_plan(job) AND whole = head(COLLECT {
  MATCH (job)-[link:PRODUCES|PART_OF]->(parent:Deliverable)
  WHERE (job:Activity AND link:PRODUCES OR job:Deliverable AND link:PART_OF) AND @in_plan(parent)
  RETURN parent ORDER BY parent.id, elementId(parent)
})
WITH place, whole, job,
     job:Activity AND NOT toLower(trim(coalesce(toStringOrNull(whole.sequential), ''))) IN ['false', 'no', '0'] AS in_sequence
RETURN elementId(whole) AS whole, elementId(job) AS key
ORDER BY place, in_sequence, toFloatOrNull(job.position), CASE WHEN NOT in_sequence THEN job.start END,
         toStringOrNull(job.id), key
LIMIT $most
