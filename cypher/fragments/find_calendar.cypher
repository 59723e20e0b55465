// Binds `calendar`, the one with the id $id that an edit may change, and `refused` if there is not exactly one.
WITH graph, COLLECT { MATCH (named:Calendar {id: $id}) WHERE @may_change(named) RETURN named } AS calendars
WITH graph, head(calendars) AS calendar, CASE
  WHEN calendars = [] THEN "The plan has no calendar '" + coalesce(toString($id), '') + "'; check the id, or have a role follow it first."
  WHEN size(calendars) > 1 THEN "More than one calendar has the id '" + $id + "'; give each its own."
END AS refused
