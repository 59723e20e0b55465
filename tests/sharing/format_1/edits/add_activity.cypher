// Add an activity, after the others of its deliverable.
// :param {id: 'paint', deliverable: 'building', role: null, properties: {name: 'Paint', work_hours: 16}}
OPTIONAL MATCH (taken:Activity|Deliverable {id: $id})
OPTIONAL MATCH (whole:Deliverable {id: $deliverable})
OPTIONAL MATCH (role:Role {id: $role})
WITH whole, role, CASE
  WHEN NOT $id IS :: STRING NOT NULL OR $id = '' THEN 'Give an id in text.'
  WHEN taken IS NOT NULL THEN "The id '" + $id + "' is taken; choose another."
  WHEN whole IS NULL AND $deliverable IS NOT NULL THEN "There is no deliverable '" + $deliverable + "'; add it first."
  WHEN role IS NULL AND $role IS NOT NULL THEN "There is no role '" + $role + "'; add it first."
END AS refused LIMIT 1
CALL (whole, role, refused) {
  WITH * WHERE refused IS NULL
  WITH *, [(whole)<-[:PRODUCES]-(sibling) WHERE sibling:Activity | sibling] AS siblings
  WITH *, toInteger(reduce(last = 0, n IN siblings |
            CASE WHEN toFloatOrNull(n.position) > last THEN toFloatOrNull(n.position) ELSE last END)) AS last,
       COLLECT { UNWIND siblings AS n WITH n WHERE n.position IS NULL RETURN n ORDER BY n.id } AS unplaced
  FOREACH (place IN range(1, size(unplaced)) | FOREACH (n IN [unplaced[place - 1]] | SET n.position = last + place))
  CREATE (job:Activity)
  SET job.position = CASE WHEN whole IS NOT NULL THEN last + size(unplaced) + 1 END
  SET job += coalesce($properties, {}), job.id = $id, job.component = coalesce(whole.component, role.component)
  FOREACH (_ IN CASE WHEN whole IS NOT NULL THEN [1] END | CREATE (job)-[:PRODUCES]->(whole))
  FOREACH (_ IN CASE WHEN role IS NOT NULL THEN [1] END | CREATE (job)-[:ASSIGNED_TO]->(role))
  WITH [n IN [job, whole, role] + unplaced WHERE n IS NOT NULL] AS touched
  CREATE (:PpneoEdit {at: datetime(), nodes: [n IN touched | id(n)], components: [n IN touched | coalesce(n.component, 'unsynced')]})
}
RETURN refused
