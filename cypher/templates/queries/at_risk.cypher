// At risk: the jobs that meet their deadline in fewer than four of five forecast runs, the least likely first.
@public_graph
@forecast
CALL () { MATCH (job:Activity|Deliverable) WHERE job.on_time_chance < 0.8 RETURN job }
WITH * WHERE @has_our_results(job) AND NOT (job:Activity AND @is_done(job))
RETURN job.id AS id,
       job.name AS name,
       job.deadline AS deadline,
       job.on_time_chance AS on_time_chance,
       job.finish AS finish,
       job.finish_p50 AS finish_p50,
       job.finish_p80 AS finish_p80,
       forecast.as_of AS as_of,
       @forecast_state(job) AS state
ORDER BY on_time_chance, id
