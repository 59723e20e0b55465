// Whether an edit may write to a person or a calendar: ppneo made it, or the plan uses it.
(n.ppneo_made IS NOT NULL AND @in_scope(n) OR @takes_part(n))
