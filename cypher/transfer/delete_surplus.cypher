// Deletes nodes and relationships by internal id. Those are reused, so each comes with the id of its (start) node.
CALL () {
  UNWIND $links AS row
  MATCH (n)-[link]->() WHERE id(link) = row[0] AND n.id = row[1]
  DELETE link
}
CALL () {
  UNWIND $nodes AS row
  MATCH (n) WHERE id(n) = row[0] AND n.id = row[1]
  DETACH DELETE n
}
