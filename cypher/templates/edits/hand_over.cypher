// Give all of a role's open work to another: its assignments, its candidacies and its deliverables. Done work stays.
// :param {id: 'gardener', to: 'owner'}
@public_graph
WITH graph, [$id, $to] AS ids
WITH graph, @find_roles(ids) AS both
WITH graph, both[0].role AS giver, both[1].role AS taker
WITH *, CASE
  WHEN giver IS NULL THEN "There is no role '" + coalesce(toString($id), '') + "'; check the id."
  WHEN taker IS NULL THEN "There is no role '" + coalesce(toString($to), '') + "'; add it first."
  WHEN giver = taker THEN 'Name another role to hand the work over to.'
END AS refused
CALL (graph, giver, taker, refused) {
  WITH * WHERE refused IS NULL
  SET giver.id = giver.id
  WITH COLLECT {
    MATCH (activity:Activity)-[link:ASSIGNED_TO|CAN_BE_DONE_BY]->(giver)
    WHERE @in_plan(activity) AND NOT @is_over(activity)
    RETURN link
  } AS links, COLLECT {
    MATCH (giver)-[link:OWNS]->(whole:Deliverable)
    WHERE @in_plan(whole) AND any(inner IN [(whole)<-[:PRODUCES|PART_OF*0..]-(within) | within] WHERE
      inner:Activity|Deliverable AND NOT (inner)<-[:PRODUCES|PART_OF]-() AND NOT (inner:Activity AND @is_over(inner))
    )
    RETURN link
  } AS ownerships

  // Done work that was left to the owner is assigned, so that it stays known who did it.
  WITH links, ownerships, COLLECT {
    UNWIND [link IN ownerships | endNode(link)] AS whole
    MATCH (whole)<-[:PRODUCES]-(activity:Activity)
    WHERE NOT (activity)-[:ASSIGNED_TO|CAN_BE_DONE_BY]->(:Role) AND @in_plan(activity) AND @is_over(activity)
    RETURN activity
  } AS done
  WITH links, ownerships, done, [giver, taker] + done + [link IN links | startNode(link)] AS touched
  FOREACH (activity IN done | CREATE (activity)-[:ASSIGNED_TO]->(giver))
  FOREACH (whole IN [link IN ownerships | endNode(link)] | MERGE (taker)-[:OWNS]->(whole))
  FOREACH (old IN [link IN links WHERE link:ASSIGNED_TO] | FOREACH (activity IN [startNode(old)] |
    MERGE (activity)-[new:ASSIGNED_TO]->(taker) ON CREATE SET new = properties(old)))
  FOREACH (old IN [link IN links WHERE link:CAN_BE_DONE_BY] | FOREACH (activity IN [startNode(old)] |
    MERGE (activity)-[new:CAN_BE_DONE_BY]->(taker) ON CREATE SET new = properties(old)))
  FOREACH (link IN links + ownerships | DELETE link)
  @mark_edit(touched)
}
RETURN refused
