// A node has one parent, owner, role and calendar, so those that a file gives it replace any others of that type.
@graph
UNWIND $rows AS row
MATCH (n)
WHERE id(n) = row.handle AND [n.id] = [row.id]
CALL (n) {
  MATCH (n)-[link:ASSIGNED_TO|PRODUCES|PART_OF|FOLLOWS]->(other) RETURN link, other
  UNION ALL MATCH (n)<-[link:OWNS]-(other) RETURN link, other
}
WITH graph, row, link, other
WHERE type(link) = row.type AND NOT id(other) IN row.others AND @is_plan_link(other)
DELETE link
