// The node that has this id and one of these labels.
@graph
MATCH (n:Activity|Deliverable|Person|Role {id: $text})
WHERE any(label IN labels(n) WHERE label IN $labels) AND @is_read(n)
RETURN n.id AS id
