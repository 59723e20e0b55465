// The whole connected component of one node, breadth first.
MATCH path = (n)-[:OWNS|ASSIGNED_TO|PRODUCES|PART_OF|DEPENDS_ON*0..]-(other)
WHERE id(n) = $handle AND all(step IN nodes(path) WHERE step:Activity OR step:Deliverable OR step:Role)
WITH DISTINCT other
RETURN collect(id(other)) AS handles
