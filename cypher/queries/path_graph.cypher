// Critical path as a graph: each job on it, with the links of the plan that tie it to the one before.
// :param {job: 'bakery'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (target:Activity|Deliverable {id: $job})
WHERE target.finish IS NOT NULL AND coalesce(graph.only_label IN labels(target), true) AND (target:PpneoWritten OR graph.result_names IS NULL)
WITH graph,
     // Cypher has no loop that stops by itself, so follow critical_path_via in rounds of 1, 2, 3, ... steps.
     reduce(rounds = [[target]], steps IN range(1, 2000) | CASE WHEN last(rounds) = [] THEN rounds ELSE rounds + [tail(
       reduce(jobs = [last(last(rounds))], _ IN range(1, steps) | jobs + COLLECT {
         MATCH (before:Activity|Deliverable {id: last(jobs).critical_path_via})
         WHERE coalesce(graph.only_label IN labels(before), true) AND (before:PpneoWritten OR graph.result_names IS NULL)
         RETURN before
       })
     )] END) AS rounds
UNWIND reverse(rounds) AS round
UNWIND reverse(round) AS job
WITH job, head(COLLECT {
  MATCH (before:Activity|Deliverable {id: job.critical_path_via})
  WHERE coalesce(graph.only_label IN labels(before), true) AND (before:PpneoWritten OR graph.result_names IS NULL)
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
