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
@repeated
