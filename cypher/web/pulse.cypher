// Whether a service runs, and all that changes when an open page has something new to show. It reads no job.
OPTIONAL MATCH (lease:PpneoSingleton {name: 'lease'})
OPTIONAL MATCH (forecast:PpneoSingleton {name: 'forecast'})
WITH lease, forecast, head(COLLECT { MATCH (run:PpneoRun) RETURN run ORDER BY run.number DESC }) AS run
RETURN coalesce(lease.expires > datetime(), false) AS has_writer,
       run.at.epochMillis AS synced_at,
       run.as_of.epochSeconds AS as_of,
       COUNT { (:PpneoEdit) } AS edits_waiting,
       CASE WHEN NOT forecast.writing THEN forecast.read_at.epochMillis END AS forecast_at,
       COLLECT { MATCH (baseline:PpneoBaseline&Baseline) RETURN baseline.ppneo_token AS token ORDER BY token } AS baselines
