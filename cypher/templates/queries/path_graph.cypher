// Critical path as a graph: each job on it, with the links of the plan that tie it to the one before.
// :param {job: 'bakery'}
@public_graph
MATCH (target:Activity|Deliverable {id: $job})
WHERE target.finish IS NOT NULL AND @has_our_results(target)
WITH graph,
     @critical_path_to(target) AS rounds
UNWIND reverse(rounds) AS round
UNWIND reverse(round) AS job
WITH job, head(COLLECT {
  MATCH (before:Activity|Deliverable {id: job.critical_path_via})
  WHERE @has_our_results(before)
  RETURN before
}) AS before
WITH job, before, [(before)-[link:PRODUCES|PART_OF]->() | link] AS out_of
RETURN job, COLLECT {
  MATCH upward = (job)-[:PRODUCES|PART_OF*0..]->(whole)
  WITH upward, [(whole)-[link:DEPENDS_ON]->(other) WHERE other = before | link]
    + [link IN out_of WHERE endNode(link) = whole AND length(upward) <= 1] AS ties
  UNWIND CASE WHEN ties <> [] THEN relationships(upward) + ties END AS link
  RETURN DISTINCT link
} AS links
