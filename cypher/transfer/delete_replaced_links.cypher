// A node has one parent, owner, role and calendar, so those that a file gives it replace any others of that type.
@graph
UNWIND $rows AS row
MATCH (n)
WHERE id(n) = row.handle AND [n.id] = [row.id]
CALL (n) {
  MATCH (n)-[link:@single_links_out]->(other) RETURN link, other
  UNION ALL MATCH (n)<-[link:@single_links_in]-(other) RETURN link, other
}
WITH graph, row, link, other
WHERE type(link) = row.type AND NOT id(other) IN row.others AND @is_plan_link(other)
DELETE link
