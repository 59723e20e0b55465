// Binds `person`, the one with the id $id whom an edit may change, and `refused` if there is not exactly one.
WITH graph, COLLECT { MATCH (named:Person {id: $id}) WHERE @may_change(named) RETURN named } AS people
WITH graph, head(people) AS person, CASE
  WHEN people = [] THEN "The plan has no person '" + coalesce(toString($id), '') + "'; check the id, or give them a role first."
  WHEN size(people) > 1 THEN "More than one person has the id '" + $id + "'; give each their own."
END AS refused
