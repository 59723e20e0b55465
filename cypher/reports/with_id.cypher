// The node that has this id and one of these labels.
MATCH (n:Activity|Deliverable|Person|Role {id: $text})
WHERE any(label IN labels(n) WHERE label IN $labels)
RETURN n.id AS id
