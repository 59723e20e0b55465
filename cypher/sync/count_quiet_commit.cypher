// Ends a transaction that changes nothing of the plan. The service subtracts these commits, and so does not wake.
MERGE (quiet:PpneoSingleton {name: 'quiet commits'})
SET quiet.commits = coalesce(quiet.commits, 0) + 1
