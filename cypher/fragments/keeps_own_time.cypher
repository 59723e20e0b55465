// Whether a person follows a calendar, so that all their roles keep to it and share their time.
(
  NOT n:Activity|Deliverable|Role|Calendar AND @in_scope(n)
  AND EXISTS { (n)-[:FOLLOWS]->(own_calendar:Calendar) WHERE @in_scope(own_calendar) }
)
