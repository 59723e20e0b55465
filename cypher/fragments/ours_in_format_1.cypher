// What the upgrade counts as ppneo's: all that format 1 wrote to, the people who hold its roles, and its calendars.
(
  @written_in_format_1(n) OR @in_scope(n) AND (
    n:Person AND EXISTS { (n)-[:HAS_ROLE]->(held:Role) WHERE @written_in_format_1(held) }
    OR n:Calendar AND EXISTS { (n)<-[:FOLLOWS]-(follower) WHERE @written_in_format_1(follower) }
  )
)
