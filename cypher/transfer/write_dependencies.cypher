// Creates or updates dependencies. Two jobs may have one of each type between them.
UNWIND $rows AS row
MATCH (a:Activity|Deliverable {id: row.id}), (b:Activity|Deliverable {id: row.target})
OPTIONAL MATCH (a)-[link:DEPENDS_ON]->(b)
WHERE coalesce(link.type, 'FS') = coalesce(row.values.type, 'FS')
SET link += row.values
WITH a, b, row WHERE link IS NULL
CREATE (a)-[new:DEPENDS_ON]->(b)
SET new = row.values
