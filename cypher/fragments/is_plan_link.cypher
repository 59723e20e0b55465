// Whether the relationship `link`, between a node of the plan and this one, is the plan's or a result.
CASE
  WHEN NOT @is_read(n) THEN false
  WHEN link:HAS_ROLE THEN startNode(link):Person AND endNode(link):Role AND (n:Person OR @made_or_scheduled(n))
  WHEN link:FOLLOWS AND startNode(link):Activity|Deliverable|Role THEN endNode(link):Calendar
  WHEN link:FOLLOWS THEN startNode(link):Person AND endNode(link):Calendar
    AND (n:Calendar OR n.ppneo_made IS NOT NULL OR @takes_part(n))
  WHEN link:WAITS_FOR|INTERRUPTED_BY THEN startNode(link):Activity|Deliverable AND endNode(link):Activity|Deliverable
  ELSE link:@component_links
    AND startNode(link):Activity|Deliverable|Role AND endNode(link):Activity|Deliverable|Role
END
