// The calendars that a list of jobs and roles follow, themselves or through the people who hold those roles.
COLLECT {
  UNWIND n AS follower
  MATCH (follower)<-[:HAS_ROLE*0..1]-(keeper)-[:FOLLOWS]->(followed:Calendar)
  WHERE (keeper = follower OR keeper:Person AND follower:Role) AND @in_scope(keeper) AND @in_scope(followed)
  RETURN DISTINCT followed
}
