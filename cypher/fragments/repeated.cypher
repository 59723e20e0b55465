// Ends a statement that has bound some values of `id`: it returns those that the plan uses twice.
CALL (graph, id) {
  MATCH (n:Activity|Deliverable {id: id}) WHERE @in_plan(n) RETURN 'Job' AS noun
  UNION ALL MATCH (n:Role {id: id}) WHERE @in_plan(n) RETURN 'Role' AS noun
  UNION ALL MATCH (n:Person {id: id}) WHERE @takes_part(n) RETURN 'Person' AS noun
  UNION ALL MATCH (n:Calendar {id: id}) WHERE @takes_part(n) RETURN 'Calendar' AS noun
}
WITH noun, id, count(*) AS uses
WHERE uses > 1
RETURN noun, id
