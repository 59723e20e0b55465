// Creates or updates dependencies. Two jobs may have one of each type between them.
// Rows: the link's properties, then the internal id and the id of each end.
UNWIND $rows AS row
MATCH (a) WHERE id(a) = row[1] AND [a.id] = [row[2]]
WITH row, row[0] AS values, a
MATCH (b) WHERE id(b) = row[3] AND [b.id] = [row[4]]
OPTIONAL MATCH (a)-[link:DEPENDS_ON]->(b)
WHERE coalesce(link.type, 'FS') = coalesce(values.type, 'FS')
SET link += values
WITH a, b, values WHERE link IS NULL
CREATE (a)-[new:DEPENDS_ON]->(b)
SET new = values
