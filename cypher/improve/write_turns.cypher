// Gives these activities their turns and chosen candidates, and tells the service. A null removes a value.
@graph
UNWIND range(0, size($handles) - 1) AS i
MATCH (n:Activity)
WHERE @is_asked_for(n) AND @in_plan(n)
SET n.turn = $turns[i], n.ppneo_turn_role = $roles[i]
WITH collect(n) AS touched
@mark_edit(touched)
