// The parent, owner, roles, candidates and calendar that a file gives a node replace any others of that type.
@graph
UNWIND $rows AS row
MATCH (n)
WHERE id(n) = row.handle AND [n.id] = [row.id]
CALL (n) {
  MATCH (n)-[link:@replaced_links_out]->(other) RETURN link, other
  UNION ALL MATCH (n)<-[link:@replaced_links_in]-(other) RETURN link, other
}
WITH graph, row, link, other
WHERE type(link) = row.type AND NOT id(other) IN row.others AND @is_plan_link(other)
DELETE link
