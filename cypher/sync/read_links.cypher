// The plan's relationships that leave these nodes.
UNWIND $handles AS handle
MATCH (n)-[link:OWNS|ASSIGNED_TO|PRODUCES|PART_OF|DEPENDS_ON|FOLLOWS]->(other:Activity|Deliverable|Role|Calendar)
WHERE id(n) = handle AND (link:FOLLOWS) = (other:Calendar)
RETURN type(link) AS link,
       collect(handle) AS sources,
       collect(id(other)) AS targets,
       collect(CASE WHEN link:DEPENDS_ON THEN [value IN [link.type, link.lag_hours, link.elapsed] |
         CASE WHEN value IS NOT NULL THEN coalesce(toStringOrNull(value), valueType(value)) END] END) AS rows
