// Slipped: the jobs that finish later than in a baseline, projects first. A null baseline is the newest.
// :param {baseline: null}
@public_graph
CALL () {
  MATCH (baseline:Baseline&PpneoBaseline) WHERE $baseline IS NULL OR baseline.name = $baseline
  RETURN baseline ORDER BY baseline.saved_at DESC, baseline.name DESC LIMIT 1
}
MATCH (baseline)-[:KEEPS]->(was) WHERE was.finish IS NOT NULL
MATCH (job:Activity|Deliverable {id: was.id})
WHERE job.finish > was.finish AND @has_our_results(job)
RETURN job.id AS id,
       job.name AS name,
       NOT EXISTS { (job)-[:PRODUCES|PART_OF]->(:Deliverable) } AS is_project,
       was.finish AS was_finish,
       job.finish AS finish,
       duration.inSeconds(was.finish, job.finish).seconds / 3600.0 AS slipped_hours
ORDER BY is_project DESC, slipped_hours DESC, id
