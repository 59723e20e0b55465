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
@repeated
