// Adds the links that are missing. Rows: type, the internal id and the id of each end, and any properties.
// Internal ids are reused, so the ids must match too; in a list,
// or the planner may scan an index that it believes empty for each row.
UNWIND $rows AS row
MATCH (a) WHERE id(a) = row[1] AND [a.id] = [row[2]]
WITH row, a
MATCH (b) WHERE id(b) = row[3] AND [b.id] = [row[4]]
WITH row[0] AS type, row[5] AS values, a, b
@merge_link
