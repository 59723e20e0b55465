// Workload: for each person and week from now on, the hours that are booked beside those that they have.
// :param {timezone: 'UTC'}
@public_graph
@people_with_roles
@workload_of
RETURN person.id AS person, person.name AS name, week, booked, available
ORDER BY person, week
