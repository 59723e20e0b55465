// Binds `next_position`, which comes after all of a list of jobs, and `unplaced`, those of them that had no position.

// Jobs without a position come last, so they are numbered first, to keep their order.
WITH *, toInteger(reduce(highest = 0, each IN n |
          CASE WHEN toFloatOrNull(each.position) > highest THEN toFloatOrNull(each.position) ELSE highest END)) AS last,
     COLLECT { UNWIND n AS each WITH each WHERE each.position IS NULL RETURN each ORDER BY each.id } AS unplaced
FOREACH (place IN range(1, size(unplaced)) | FOREACH (each IN [unplaced[place - 1]] | SET each.position = last + place))
WITH *, last + size(unplaced) + 1 AS next_position
