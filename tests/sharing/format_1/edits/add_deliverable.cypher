// Add a deliverable: a part of another, or a project if it has no parent.
// :param {id: 'shed', parent: 'house', owner: 'gardener', properties: {name: 'Shed'}}
OPTIONAL MATCH (taken:Activity|Deliverable {id: $id})
OPTIONAL MATCH (whole:Deliverable {id: $parent})
OPTIONAL MATCH (role:Role {id: $owner})
WITH whole, role, CASE
  WHEN NOT $id IS :: STRING NOT NULL OR $id = '' THEN 'Give an id in text.'
  WHEN taken IS NOT NULL THEN "The id '" + $id + "' is taken; choose another."
  WHEN whole IS NULL AND $parent IS NOT NULL THEN "There is no deliverable '" + $parent + "'; add it first."
  WHEN role IS NULL AND $owner IS NOT NULL THEN "There is no role '" + $owner + "'; add it first."
END AS refused LIMIT 1
CALL (whole, role, refused) {
  WITH * WHERE refused IS NULL
  CREATE (job:Deliverable)
  SET job += coalesce($properties, {}), job.id = $id, job.component = coalesce(whole.component, role.component)
  FOREACH (_ IN CASE WHEN whole IS NOT NULL THEN [1] END | CREATE (job)-[:PART_OF]->(whole))
  FOREACH (_ IN CASE WHEN role IS NOT NULL THEN [1] END | CREATE (role)-[:OWNS]->(job))
  WITH [n IN [job, whole, role] WHERE n IS NOT NULL] AS touched
  CREATE (:PpneoEdit {at: datetime(), nodes: [n IN touched | id(n)], components: [n IN touched | coalesce(n.component, 'unsynced')]})
}
RETURN refused
