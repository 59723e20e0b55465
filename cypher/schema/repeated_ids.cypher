// Ids that are used twice, while a constraint is missing.
CALL () {
  MATCH (n:Activity|Deliverable) RETURN 'Job' AS noun, n.id AS id
  UNION ALL MATCH (n:Role) RETURN 'Role' AS noun, n.id AS id
  UNION ALL MATCH (n:Person) RETURN 'Person' AS noun, n.id AS id
  UNION ALL MATCH (n:Calendar) RETURN 'Calendar' AS noun, n.id AS id
}
WITH noun, id, count(*) AS uses
WHERE uses > 1 AND id IS NOT NULL
RETURN DISTINCT noun, coalesce(toStringOrNull(id), valueType(id)) AS id
