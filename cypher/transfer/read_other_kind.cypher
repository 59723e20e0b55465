// Those of these activities' ids that a stored deliverable has, and the other way round.
MATCH (n:Deliverable) WHERE n.id IN $Activity RETURN n.id AS id
UNION
MATCH (n:Activity) WHERE n.id IN $Deliverable RETURN n.id AS id
