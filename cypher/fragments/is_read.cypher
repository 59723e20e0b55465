// Whether a node of any of the plan's five labels is read as part of the plan. People and calendars are read whatever
// they hold, since a sync writes nothing to them.
CASE WHEN n:Activity|Deliverable|Role THEN @in_plan(n) ELSE n:Person|Calendar AND @in_scope(n) END
