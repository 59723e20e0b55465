// Whether a person holds one of the plan's roles, or one of its jobs, roles or such people follows a calendar.
(
  @in_scope(n) AND (
    n:Person AND EXISTS { (n)-[:HAS_ROLE]->(held:Role) WHERE @in_plan(held) }
    OR n:Calendar AND EXISTS { (n)<-[:FOLLOWS]-(follower:Activity|Deliverable|Role) WHERE @in_plan(follower) }
    OR n:Calendar AND EXISTS {
      (n)<-[:FOLLOWS]-(holder:Person)-[:HAS_ROLE]->(held:Role) WHERE @in_scope(holder) AND @in_plan(held)
    }
  )
)
