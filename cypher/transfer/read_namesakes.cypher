// The stored nodes that have these ids, and whether each is the plan's. For a person or a calendar that is not, the
// values too. What ppneo made is the plan's again once it is imported, even if it has lost the plan's label.
@graph
CALL () {
  UNWIND $Job AS id MATCH (n:Activity|Deliverable {id: id}) RETURN 'Job' AS noun, n
  UNION ALL UNWIND $Role AS id MATCH (n:Role {id: id}) RETURN 'Role' AS noun, n
  UNION ALL UNWIND $Person AS id MATCH (n:Person {id: id}) RETURN 'Person' AS noun, n
  UNION ALL UNWIND $Calendar AS id MATCH (n:Calendar {id: id}) RETURN 'Calendar' AS noun, n
}
WITH graph, noun, n WHERE n.ppneo_made = true OR n:PpneoWritten OR @in_scope(n)
WITH noun, n, n.ppneo_made IS NULL AND NOT @in_scope(n) AS lacks_label, CASE
  WHEN n.ppneo_made = true THEN true
  WHEN noun = 'Calendar' THEN @takes_part(n)
  ELSE @in_plan(n) AND (noun <> 'Person' OR @takes_part(n))
END AS is_plans
RETURN collect([
  noun, n.id, id(n), labels(n), is_plans, lacks_label,
  [name IN keys(n) WHERE NOT is_plans AND name IN $names | [name, @as_json(n)]]
]) AS rows
