// Assign an activity to a role, or give a deliverable its owner. With a null role, it has none of its own.
// :param {id: 'roof', role: 'owner'}
OPTIONAL MATCH (job:Activity|Deliverable {id: $id})
OPTIONAL MATCH (role:Role {id: $role})
WITH job, role, CASE
  WHEN job IS NULL THEN "There is no job '" + coalesce(toString($id), '') + "'; check the id."
  WHEN role IS NULL AND $role IS NOT NULL THEN "There is no role '" + $role + "'; add it first."
END AS refused LIMIT 1
CALL (job, role, refused) {
  WITH * WHERE refused IS NULL
  SET job.id = job.id
  WITH *, [(job)-[:ASSIGNED_TO|OWNS]-(former:Role) | former] AS formers
  FOREACH (link IN [(job)-[old:ASSIGNED_TO|OWNS]-(:Role) | old] | DELETE link)
  FOREACH (_ IN CASE WHEN role IS NOT NULL AND job:Activity THEN [1] END | CREATE (job)-[:ASSIGNED_TO]->(role))
  FOREACH (_ IN CASE WHEN role IS NOT NULL AND job:Deliverable THEN [1] END | CREATE (role)-[:OWNS]->(job))
  WITH [n IN [job, role] + formers WHERE n IS NOT NULL] AS touched
  CREATE (:PpneoEdit {at: datetime(), nodes: [n IN touched | id(n)], components: [n IN touched | coalesce(n.component, 'unsynced')]})
}
RETURN refused
