// At risk: the jobs that meet their deadline in fewer than four of five forecast runs, the least likely first.
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (forecast:PpneoSingleton {name: 'forecast'})
WITH graph, forecast,
     COLLECT { MATCH (mark:PpneoEdit) WHERE mark.at > forecast.read_at UNWIND mark.components AS key RETURN key } AS edited,
     EXISTS { (run:PpneoRun) WHERE run.at > forecast.read_at } AS has_synced
CALL () { MATCH (job:Activity|Deliverable) WHERE job.on_time_chance < 0.8 RETURN job }
WITH * WHERE coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL) AND NOT (job:Activity AND coalesce(toLower(trim(toStringOrNull(job.done))) IN ['true', 'yes', '1'], job.actual_finish IS NOT NULL))
RETURN job.id AS id,
       job.name AS name,
       job.deadline AS deadline,
       job.on_time_chance AS on_time_chance,
       job.finish AS finish,
       job.finish_p50 AS finish_p50,
       job.finish_p80 AS finish_p80,
       forecast.as_of AS as_of,
       CASE
         WHEN forecast.writing THEN 'incomplete'
         WHEN coalesce(job.component, 'unsynced') IN edited OR EXISTS {
           MATCH (schedule:PpneoSchedule {component: job.component})
           WHERE schedule.as_of > forecast.as_of OR has_synced AND NOT schedule.ppneo_plan IN forecast.plans
         } THEN 'outrun'
         ELSE 'current'
       END AS state
ORDER BY on_time_chance, id
