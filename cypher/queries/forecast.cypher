// Forecast: how sure each project's finish is, and whether the plan has moved on since.
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (forecast:PpneoSingleton {name: 'forecast'})
WITH graph, forecast,
     COLLECT { MATCH (mark:PpneoEdit) WHERE mark.at > forecast.read_at UNWIND mark.components AS key RETURN key } AS edited,
     EXISTS { (run:PpneoRun) WHERE run.at > forecast.read_at } AS has_synced
CALL () { MATCH (project:Activity|Deliverable) WHERE project.criticality IS NOT NULL RETURN project }
WITH * WHERE coalesce(graph.only_label IN labels(project), true) AND (project:PpneoWritten OR graph.result_names IS NULL) AND NOT EXISTS {
  (project)-[:PRODUCES|PART_OF]->(whole:Deliverable) WHERE coalesce(graph.only_label IN labels(whole), true)
}
RETURN project.id AS id,
       project.name AS name,
       project.finish AS finish,
       project.finish_p10 AS finish_p10,
       project.finish_p50 AS finish_p50,
       project.finish_p80 AS finish_p80,
       project.finish_p90 AS finish_p90,
       (project.finish_p80.epochSeconds - project.finish.epochSeconds) / 3600.0 AS buffer_hours,
       project.on_time_chance AS on_time_chance,
       forecast.as_of AS as_of,
       CASE
         WHEN forecast.writing THEN 'incomplete'
         WHEN coalesce(project.component, 'unsynced') IN edited OR EXISTS {
           MATCH (schedule:PpneoSchedule {component: project.component})
           WHERE schedule.as_of > forecast.as_of OR has_synced AND NOT schedule.ppneo_plan IN forecast.plans
         } THEN 'outrun'
         ELSE 'current'
       END AS state
ORDER BY finish_p80, id
