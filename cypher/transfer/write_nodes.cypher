// Creates or updates nodes by id. Each parameter is a list of property maps.
CALL () {
  UNWIND $Activity AS row MERGE (n:Activity {id: row.id}) SET n += row
}
CALL () {
  UNWIND $Deliverable AS row MERGE (n:Deliverable {id: row.id}) SET n += row
}
CALL () {
  UNWIND $Role AS row MERGE (n:Role {id: row.id}) SET n += row
}
CALL () {
  UNWIND $Person AS row MERGE (n:Person {id: row.id}) SET n += row
}
CALL () {
  UNWIND $Calendar AS row MERGE (n:Calendar {id: row.id}) SET n += row
}
