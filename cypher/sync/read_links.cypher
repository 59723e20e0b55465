// The plan's relationships that leave these nodes.
UNWIND $handles AS handle
MATCH (n)-[link:@scheduling_links]->(other:Activity|Deliverable|Role|Calendar)
WHERE id(n) = handle AND (link:FOLLOWS) = (other:Calendar)
RETURN type(link) AS link,
       collect(handle) AS sources,
       collect(id(other)) AS targets,
       collect([value IN CASE type(link)
         @link_inputs_by_type(link)
       END | CASE WHEN value IS NOT NULL THEN coalesce(toStringOrNull(value), valueType(value)) END]) AS rows
