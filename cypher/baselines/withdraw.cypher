// Makes a baseline disappear at once, whether it is whole or being saved. Its records are deleted afterwards.
MATCH (baseline:PpneoBaseline {ppneo_token: $token})
REMOVE baseline:Baseline, baseline.ppneo_saving_at
