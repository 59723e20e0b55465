// The whole baselines, the oldest first.
MATCH (baseline:PpneoBaseline&Baseline)
RETURN baseline.ppneo_token AS token,
       toString(baseline.name) AS name,
       baseline.saved_at.epochMillis AS saved_at,
       baseline.as_of.epochSeconds AS as_of,
       baseline.jobs AS jobs,
       coalesce(baseline.periodic, false) AS is_periodic,
       baseline.file_prefix AS file_prefix
ORDER BY baseline.saved_at, name
