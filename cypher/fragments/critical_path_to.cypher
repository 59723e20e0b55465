// The critical path to a job, backwards, as a list of lists of jobs.

// Cypher has no loop that stops by itself, so follow critical_path_via in rounds of 1, 2, 3, ... steps.
reduce(rounds = [[n]], steps IN range(1, 2000) | CASE WHEN last(rounds) = [] THEN rounds ELSE rounds + [tail(
  reduce(jobs = [last(last(rounds))], _ IN range(1, steps) | jobs + COLLECT {
    MATCH (before:Activity|Deliverable {id: last(jobs).critical_path_via})
    WHERE @has_our_results(before)
    RETURN before
  })
)] END)
