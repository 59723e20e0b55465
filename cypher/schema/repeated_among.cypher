// Which ids the plan uses twice, among $ids and those of these nodes, their people and their calendars.
@graph
CALL () {
  UNWIND $ids AS id RETURN id
  UNION
  UNWIND $handles AS handle
  MATCH (edited) WHERE id(edited) = handle
  UNWIND [edited] + [(edited)<-[:HAS_ROLE]-(person) | person] AS user
  UNWIND [user] + [(user)-[:FOLLOWS]->(calendar) | calendar] AS each
  WITH each.id AS id WHERE id > ''
  RETURN id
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
