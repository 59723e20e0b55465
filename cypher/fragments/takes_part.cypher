// Whether a person holds one of the plan's roles, or one of its jobs, roles or such people follows a calendar.
// Neo4j plans a condition anew for each way to match its pattern. After a CALL it does so once, in a tenth of the time.
(
  @in_scope(n) AND EXISTS {
    CALL (graph, n) {
      MATCH (n:Person)-[:HAS_ROLE]->(user:Role) RETURN user
      UNION ALL
      MATCH (n:Calendar)<-[:FOLLOWS]-(user:Activity|Deliverable|Role) RETURN user
      UNION ALL
      MATCH (n:Calendar)<-[:FOLLOWS]-(holder:Person)-[:HAS_ROLE]->(user:Role) WHERE @in_scope(holder) RETURN user
    }
    WITH user WHERE @in_plan(user)
    RETURN user
  }
)
