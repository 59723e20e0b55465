// The roles for which an activity queued or was interrupted. Of a team, they are those that the work in its way has too,
// itself or through a person; or else all of them.
head([team IN [@roles_of(n)] | CASE WHEN size(team) < 2 THEN team ELSE coalesce(head([shared IN [COLLECT {
  MATCH (n)-[held:WAITS_FOR|INTERRUPTED_BY]->(obstacle:Activity) WHERE held:INTERRUPTED_BY OR held.reason = 'role'
  UNWIND @roles_of(obstacle) AS theirs
  UNWIND team AS member
  WITH member WHERE member = theirs OR (member)<-[:HAS_ROLE]-(:Person)-[:HAS_ROLE]->(theirs)
  RETURN DISTINCT member ORDER BY member.id
}] WHERE shared <> []]), team) END])
