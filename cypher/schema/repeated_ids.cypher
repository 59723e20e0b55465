// Ids that the plan uses twice. The indexes alone give the suspects; only those are looked at.
@graph
CALL () {
  MATCH (n:Activity) WHERE n.id > '' WITH n.id AS id, count(*) AS uses WHERE uses > 1 RETURN id
  UNION MATCH (n:Deliverable) WHERE n.id > '' WITH n.id AS id, count(*) AS uses WHERE uses > 1 RETURN id
  UNION MATCH (n:Deliverable) WHERE n.id > '' MATCH (:Activity {id: n.id}) RETURN n.id AS id
  UNION MATCH (n:Role) WHERE n.id > '' WITH n.id AS id, count(*) AS uses WHERE uses > 1 RETURN id
  UNION MATCH (n:Calendar) WHERE n.id > '' WITH n.id AS id, count(*) AS uses WHERE uses > 1 RETURN id
  UNION MATCH (:Role)<-[:HAS_ROLE]-(n:Person) WITH n.id AS id, count(DISTINCT n) AS uses WHERE uses > 1 AND id > '' RETURN id
}
CALL (graph, id) {
  MATCH (n:Activity|Deliverable {id: id}) WHERE @in_plan(n) RETURN 'Job' AS noun
  UNION ALL MATCH (n:Role {id: id}) WHERE @in_plan(n) RETURN 'Role' AS noun
  UNION ALL MATCH (n:Person {id: id}) WHERE @takes_part(n) RETURN 'Person' AS noun
  UNION ALL MATCH (n:Calendar {id: id}) WHERE @takes_part(n) RETURN 'Calendar' AS noun
}
WITH noun, id, count(*) AS uses
WHERE uses > 1
RETURN noun, id
