// Mark an activity as done at a given time. A date means the end of that day, and null the clock.
// :param {id: 'draw', at: '2027-01-06T15:00'}
@public_graph
@find_activity
CALL (graph, activity) {
  WITH *, $at AS at WHERE activity IS NOT NULL
  @finish
}
RETURN refused
