// For a list of ids, or of maps with an id: a map for each with its `id`, its `role` or null, and what was `given`.
COLLECT {
  UNWIND n AS item
  WITH CASE WHEN item IS :: MAP THEN item ELSE {id: item} END AS given
  RETURN {id: toString(given.id), given: given, role: head(COLLECT {
    MATCH (named:Role {id: given.id}) WHERE @in_plan(named) RETURN named
  })}
}
