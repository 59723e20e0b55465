// Tells the service that a calendar has changed. One follower in each component is enough.
WITH COLLECT {
  MATCH (n)<-[:FOLLOWS]-()-[:HAS_ROLE*0..1]->(follower:Activity|Deliverable|Role)
  WHERE @in_plan(follower)
  WITH coalesce(follower.component, elementId(follower)) AS key, head(collect(follower)) AS one
  RETURN one
} AS touched
WHERE touched <> []
@mark_edit(touched)
