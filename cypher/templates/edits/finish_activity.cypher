// Mark an activity as done, now by the clock.
// :param {id: 'draw'}
@public_graph
@find_activity
CALL (graph, activity) {
  WITH *, null AS at WHERE activity IS NOT NULL
  @finish
}
RETURN refused
