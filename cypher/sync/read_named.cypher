// The jobs and roles with this id.
MATCH (n:Activity|Deliverable|Role {id: $id})
RETURN collect(id(n)) AS handles
