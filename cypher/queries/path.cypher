// Critical path: the jobs that would decide when a job finishes if no role were ever busy.
// :param {job: 'bakery'}
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (target:Activity|Deliverable {id: $job})
WHERE target.finish IS NOT NULL
  AND coalesce(graph.only_label IN labels(target), true) AND (target:PpneoWritten OR graph.result_names IS NULL)
// Cypher has no loop that stops by itself, so follow critical_path_via in rounds of 1, 2, 3, ... steps.
WITH reduce(rounds = [[target]], steps IN range(1, 2000) | CASE WHEN last(rounds) = [] THEN rounds ELSE rounds + [tail(
  reduce(jobs = [last(last(rounds))], _ IN range(1, steps) |
    jobs + COLLECT {
      MATCH (before:Activity|Deliverable {id: last(jobs).critical_path_via})
      WHERE coalesce(graph.only_label IN labels(before), true) AND (before:PpneoWritten OR graph.result_names IS NULL)
      RETURN before
    })
)] END) AS rounds
UNWIND reverse(rounds) AS round
UNWIND reverse(round) AS job
RETURN job.id AS id,
       job.name AS name,
       head([(job)-[:ASSIGNED_TO]->(r:Role) | r.id] + [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(r:Role) | r.id]) AS role,
       job.earliest_finish AS earliest_finish,
       job.finish AS finish
