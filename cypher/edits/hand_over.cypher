// Give all of a role's open work to another: its assignments, its candidacies and its deliverables. Done work stays.
// :param {id: 'gardener', to: 'owner'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
WITH graph, [$id, $to] AS ids
WITH graph, COLLECT {
  UNWIND ids AS item
  WITH CASE WHEN item IS :: MAP THEN item ELSE {id: item} END AS given
  RETURN {id: toString(given.id), given: given, role: head(COLLECT {
    MATCH (named:Role {id: given.id}) WHERE CASE
      WHEN NOT graph.only_label IN labels(named) THEN false
      WHEN named:PpneoWritten OR graph.result_names IS NULL THEN true
      WHEN any(name IN keys(named) + labels(named) WHERE name IN graph.result_names) THEN named:PpneoWritten
      WHEN EXISTS { (named)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN named:PpneoWritten
      WHEN named.component IS NULL THEN true
      WHEN toStringOrNull(named.component) =~ '[0-9a-f]{16}' THEN named.ppneo_made IS NOT NULL
        OR EXISTS { (:PpneoSchedule {component: named.component}) }
        OR EXISTS { (mark:PpneoEdit) WHERE named.component IN mark.components }
      ELSE false
    END RETURN named
  })}
} AS both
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
    WHERE CASE
      WHEN NOT graph.only_label IN labels(activity) THEN false
      WHEN activity:PpneoWritten OR graph.result_names IS NULL THEN true
      WHEN any(name IN keys(activity) + labels(activity) WHERE name IN graph.result_names) THEN activity:PpneoWritten
      WHEN EXISTS { (activity)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN activity:PpneoWritten
      WHEN activity.component IS NULL THEN true
      WHEN toStringOrNull(activity.component) =~ '[0-9a-f]{16}' THEN activity.ppneo_made IS NOT NULL
        OR EXISTS { (:PpneoSchedule {component: activity.component}) }
        OR EXISTS { (mark:PpneoEdit) WHERE activity.component IN mark.components }
      ELSE false
    END AND NOT (
      coalesce(toLower(trim(toStringOrNull(activity.done))) IN ['true', 'yes', '1'], activity.actual_finish IS NOT NULL)
      OR (activity.fixed_start IS NOT NULL AND activity.duration_hours IS NOT NULL) AND activity:PpneoWritten AND activity.finish IS NULL AND activity.problem IS NULL
    )
    RETURN link
  } AS links, COLLECT {
    MATCH (giver)-[link:OWNS]->(whole:Deliverable)
    WHERE CASE
      WHEN NOT graph.only_label IN labels(whole) THEN false
      WHEN whole:PpneoWritten OR graph.result_names IS NULL THEN true
      WHEN any(name IN keys(whole) + labels(whole) WHERE name IN graph.result_names) THEN whole:PpneoWritten
      WHEN EXISTS { (whole)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN whole:PpneoWritten
      WHEN whole.component IS NULL THEN true
      WHEN toStringOrNull(whole.component) =~ '[0-9a-f]{16}' THEN whole.ppneo_made IS NOT NULL
        OR EXISTS { (:PpneoSchedule {component: whole.component}) }
        OR EXISTS { (mark:PpneoEdit) WHERE whole.component IN mark.components }
      ELSE false
    END AND any(inner IN [(whole)<-[:PRODUCES|PART_OF*0..]-(within) | within] WHERE
      inner:Activity|Deliverable AND NOT (inner)<-[:PRODUCES|PART_OF]-() AND NOT (inner:Activity AND (
        coalesce(toLower(trim(toStringOrNull(inner.done))) IN ['true', 'yes', '1'], inner.actual_finish IS NOT NULL)
        OR (inner.fixed_start IS NOT NULL AND inner.duration_hours IS NOT NULL) AND inner:PpneoWritten AND inner.finish IS NULL AND inner.problem IS NULL
      ))
    )
    RETURN link
  } AS ownerships

  // Done work that was left to the owner is assigned, so that it stays known who did it.
  WITH links, ownerships, COLLECT {
    UNWIND [link IN ownerships | endNode(link)] AS whole
    MATCH (whole)<-[:PRODUCES]-(activity:Activity)
    WHERE NOT (activity)-[:ASSIGNED_TO|CAN_BE_DONE_BY]->(:Role) AND CASE
      WHEN NOT graph.only_label IN labels(activity) THEN false
      WHEN activity:PpneoWritten OR graph.result_names IS NULL THEN true
      WHEN any(name IN keys(activity) + labels(activity) WHERE name IN graph.result_names) THEN activity:PpneoWritten
      WHEN EXISTS { (activity)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN activity:PpneoWritten
      WHEN activity.component IS NULL THEN true
      WHEN toStringOrNull(activity.component) =~ '[0-9a-f]{16}' THEN activity.ppneo_made IS NOT NULL
        OR EXISTS { (:PpneoSchedule {component: activity.component}) }
        OR EXISTS { (mark:PpneoEdit) WHERE activity.component IN mark.components }
      ELSE false
    END AND (
      coalesce(toLower(trim(toStringOrNull(activity.done))) IN ['true', 'yes', '1'], activity.actual_finish IS NOT NULL)
      OR (activity.fixed_start IS NOT NULL AND activity.duration_hours IS NOT NULL) AND activity:PpneoWritten AND activity.finish IS NULL AND activity.problem IS NULL
    )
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
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
}
RETURN refused
