// The query `workload`, for one page of the people.
@public_graph
@people_with_roles
WITH graph, person, roles ORDER BY person.id SKIP $skip LIMIT $most
@workload_of
WITH person, week, booked, available ORDER BY week
RETURN toStringOrNull(person.id) AS id,
       coalesce(toStringOrNull(person.name), toStringOrNull(person.id)) AS name,
       collect({week: toString(week), booked: booked, available: available})[..$most_weeks] AS weeks
ORDER BY id
