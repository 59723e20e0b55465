// How many nodes carry each component key, from the indexes alone; and how many nodes there are.
CALL () {
  MATCH (n:Activity) WHERE n.component > '' RETURN n.component AS key, count(*) AS nodes
  UNION ALL MATCH (n:Deliverable) WHERE n.component > '' RETURN n.component AS key, count(*) AS nodes
  UNION ALL MATCH (n:Role) WHERE n.component > '' RETURN n.component AS key, count(*) AS nodes
}
WITH key, sum(nodes) AS nodes
WITH collect([key, nodes]) AS sizes
RETURN sizes, COUNT { (:Activity) } + COUNT { (:Deliverable) } + COUNT { (:Role) } AS nodes
