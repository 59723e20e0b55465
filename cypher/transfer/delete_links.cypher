// Deletes relationships by internal id. Those are reused, so each comes with its type and the ids of its ends.
UNWIND $links AS row
MATCH (a)-[link]->(b)
WHERE id(link) = row.handle AND [a.id, type(link), b.id] = [row.source, row.type, row.target]
DELETE link
