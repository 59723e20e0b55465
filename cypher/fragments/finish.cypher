// Marks `activity` as done at the time `at`, or by the clock if that is null. Done work keeps its date in that case.

// The candidate that was chosen is pinned, so that it stays known who did it.
WITH graph, activity, at, datetime.truncate('second', datetime()) AS clock, @is_done(activity) AS was_done,
     CASE WHEN NOT (activity)-[:ASSIGNED_TO]->(:Role) THEN
       [(activity)-[:CAN_BE_DONE_BY]->(role:Role) WHERE role.id = activity.chosen_role AND @has_our_results(role) | role][..1]
     END AS chosen
// In a graph of format 1, `actual_finish` may be somebody's own property, so the clock leaves no date there.
FOREACH (_ IN CASE WHEN at IS NOT NULL OR NOT was_done AND coalesce(graph.format > 1, true) THEN [1] END |
  SET activity.actual_finish = coalesce(at, clock), activity.ppneo_finish_stamp = CASE WHEN at IS NULL THEN clock END)
FOREACH (role IN chosen | CREATE (activity)-[:ASSIGNED_TO]->(role))
SET activity.done = true
WITH [activity] AS touched
@mark_edit(touched)
