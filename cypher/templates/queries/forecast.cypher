// Forecast: how sure each project's finish is, and whether the plan has moved on since.
@public_graph
@forecast
CALL () { MATCH (project:Activity|Deliverable) WHERE project.criticality IS NOT NULL RETURN project }
WITH * WHERE @has_our_results(project) AND NOT EXISTS {
  (project)-[:PRODUCES|PART_OF]->(whole:Deliverable) WHERE @in_scope(whole)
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
       @forecast_state(project) AS state
ORDER BY finish_p80, id
