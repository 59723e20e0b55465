// How many commits have said that they changed nothing of the plan.
OPTIONAL MATCH (quiet:PpneoSingleton {name: 'quiet commits'})
RETURN coalesce(toIntegerOrNull(quiet.commits), 0) AS commits
