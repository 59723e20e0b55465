// Whether or not the nodes are the plan's: the ids that are used twice, and whether a role, a person with a role
// or a calendar has none. Asking whose they are takes Neo4j far longer to plan, and is seldom needed.
CALL () {
  MATCH (n:Activity) WHERE n.id > '' WITH n.id AS id, count(*) AS uses WHERE uses > 1 RETURN id
  UNION MATCH (n:Deliverable) WHERE n.id > '' WITH n.id AS id, count(*) AS uses WHERE uses > 1 RETURN id
  UNION MATCH (n:Deliverable) WHERE n.id > '' MATCH (:Activity {id: n.id}) RETURN n.id AS id
  UNION MATCH (n:Role) WHERE n.id > '' WITH n.id AS id, count(*) AS uses WHERE uses > 1 RETURN id
  UNION MATCH (n:Calendar) WHERE n.id > '' WITH n.id AS id, count(*) AS uses WHERE uses > 1 RETURN id
  UNION MATCH (:Role)<-[:HAS_ROLE]-(n:Person) WITH n.id AS id, count(DISTINCT n) AS uses WHERE uses > 1 AND id > '' RETURN id
}
WITH collect(id) AS used_twice
RETURN used_twice, EXISTS {
  MATCH (n:Role|Calendar) WHERE NOT n.id IS :: STRING NOT NULL
  UNION ALL MATCH (:Role)<-[:HAS_ROLE]-(n:Person) WHERE NOT n.id IS :: STRING NOT NULL
} AS is_any_missing
