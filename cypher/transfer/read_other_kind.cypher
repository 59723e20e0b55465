// Those of these activities' ids that a stored deliverable has, with what is inside it, and the other way round.
MATCH (n:Deliverable) WHERE n.id IN $Activity
RETURN n.id AS id, [(n)<-[:PRODUCES|PART_OF]-(inner:Activity|Deliverable) | toString(inner.id)] AS contents
UNION
MATCH (n:Activity) WHERE n.id IN $Deliverable
RETURN n.id AS id, [] AS contents
