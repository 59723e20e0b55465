// Open a calendar again on a day, or from a first to a last day. A longer period of days off is cut short, or in two.
// :param {id: 'four days', days: '2027-03-10'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
WITH graph, COLLECT { MATCH (named:Calendar {id: $id}) WHERE (named.ppneo_made IS NOT NULL AND coalesce(graph.only_label IN labels(named), true) OR (
  coalesce(graph.only_label IN labels(named), true) AND EXISTS {
    CALL (graph, named) {
      MATCH (named:Person)-[:HAS_ROLE]->(user:Role) RETURN user
      UNION ALL
      MATCH (named:Calendar)<-[:FOLLOWS]-(user:Activity|Deliverable|Role) RETURN user
      UNION ALL
      MATCH (named:Calendar)<-[:FOLLOWS]-(holder:Person)-[:HAS_ROLE]->(user:Role) WHERE coalesce(graph.only_label IN labels(holder), true) RETURN user
    }
    WITH user WHERE CASE
      WHEN NOT graph.only_label IN labels(user) THEN false
      WHEN user:PpneoWritten OR graph.result_names IS NULL THEN true
      WHEN any(name IN keys(user) + labels(user) WHERE name IN graph.result_names) THEN user:PpneoWritten
      WHEN EXISTS { (user)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN user:PpneoWritten
      WHEN user.component IS NULL THEN true
      WHEN toStringOrNull(user.component) =~ '[0-9a-f]{16}' THEN user.ppneo_made IS NOT NULL
        OR EXISTS { (:PpneoSchedule {component: user.component}) }
        OR EXISTS { (mark:PpneoEdit) WHERE user.component IN mark.components }
      ELSE false
    END
    RETURN user
  }
)) RETURN named } AS calendars
WITH graph, head(calendars) AS calendar, CASE
  WHEN calendars = [] THEN "The plan has no calendar '" + coalesce(toString($id), '') + "'; check the id, or have a role follow it first."
  WHEN size(calendars) > 1 THEN "More than one calendar has the id '" + $id + "'; give each its own."
END AS refused
WITH graph, calendar, refused, toString($days) AS text
WITH graph, calendar, refused, CASE WHEN text =~ '\\s*\\d{4}-\\d\\d-\\d\\d(\\s*\\.\\.\\s*\\d{4}-\\d\\d-\\d\\d)?\\s*' THEN
  {first: date(left(trim(text), 10)), last: date(right(trim(text), 10))}
END AS days
WITH graph, calendar, days, coalesce(refused, CASE
  WHEN days IS NULL THEN "Give the days as '2027-03-08' or '2027-03-08..2027-03-12'."
  WHEN days.last < days.first THEN 'The days end before they start; swap the dates.'
END) AS refused
FOREACH (_ IN CASE WHEN refused IS NULL THEN [1] END | SET calendar.id = calendar.id)
WITH graph, calendar, days, refused, [line IN toStringList([] + coalesce(calendar.days_off, [])) | {
  line: line, period: CASE WHEN line =~ '\\s*\\d{4}-\\d\\d-\\d\\d(\\s*\\.\\.\\s*\\d{4}-\\d\\d-\\d\\d)?\\s*' THEN
    {first: date(left(trim(line), 10)), last: date(right(trim(line), 10))}
  END
}] AS lines
WITH graph, calendar, days, refused,
     [each IN lines | each {.*, overlaps: coalesce(each.period.first <= days.last AND each.period.last >= days.first, false)}] AS lines
WITH graph, calendar, days, lines, coalesce(refused, CASE
  WHEN none(each IN lines WHERE each.overlaps) THEN "None of those days is off in '" + $id + "'; check the dates."
END) AS refused
CALL (graph, calendar, days, lines, refused) {
  WITH * WHERE refused IS NULL
  WITH reduce(kept = [], each IN lines | kept + CASE WHEN NOT each.overlaps THEN [each.line] ELSE [
    rest IN [
      {first: each.period.first, last: days.first - duration('P1D')},
      {first: days.last + duration('P1D'), last: each.period.last}
    ] WHERE rest.first <= rest.last | toString(rest.first) + CASE WHEN rest.last > rest.first THEN '..' + toString(rest.last) ELSE '' END
  ] END) AS kept
  SET calendar.days_off = CASE WHEN kept <> [] THEN kept END
  WITH COLLECT {
    MATCH (calendar)<-[:FOLLOWS]-()-[:HAS_ROLE*0..1]->(follower:Activity|Deliverable|Role)
    WHERE CASE
      WHEN NOT graph.only_label IN labels(follower) THEN false
      WHEN follower:PpneoWritten OR graph.result_names IS NULL THEN true
      WHEN any(name IN keys(follower) + labels(follower) WHERE name IN graph.result_names) THEN follower:PpneoWritten
      WHEN EXISTS { (follower)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN follower:PpneoWritten
      WHEN follower.component IS NULL THEN true
      WHEN toStringOrNull(follower.component) =~ '[0-9a-f]{16}' THEN follower.ppneo_made IS NOT NULL
        OR EXISTS { (:PpneoSchedule {component: follower.component}) }
        OR EXISTS { (mark:PpneoEdit) WHERE follower.component IN mark.components }
      ELSE false
    END
    WITH coalesce(follower.component, elementId(follower)) AS key, head(collect(follower)) AS one
    RETURN one
  } AS touched
  WHERE touched <> []
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
}
RETURN refused
