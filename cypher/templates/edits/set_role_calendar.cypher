// Let a role follow a calendar, or none if that is null.
// :param {id: 'gardener', calendar: 'four days'}
@public_graph
OPTIONAL MATCH (follower:Role {id: $id})
WHERE @in_plan(follower)
WITH graph, follower,
     CASE WHEN follower IS NULL THEN "There is no role '" + coalesce(toString($id), '') + "'; check the id." END AS refused
LIMIT 1
@follow_calendar(follower)
RETURN refused
