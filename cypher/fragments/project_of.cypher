// The deliverable that a job is inside and that is inside nothing, or else the job itself.
coalesce(head(COLLECT {
  MATCH (n)-[:PRODUCES|PART_OF*]->(top:Deliverable)
  WHERE @in_scope(top) AND NOT EXISTS { (top)-[:PART_OF]->(above:Deliverable) WHERE @in_scope(above) }
  RETURN top
}), n)
