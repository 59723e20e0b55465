// Makes a baseline appear, unless its name is taken. With $replace, the one that had the name is to be deleted instead.
WITH ['baseline ' + $properties.name] AS ids
@lock_ids(ids)
MATCH (baseline:PpneoBaseline {ppneo_token: $token})
WHERE baseline.ppneo_saving_at IS NOT NULL
WITH baseline, COLLECT { MATCH (other:PpneoBaseline&Baseline {name: $properties.name}) RETURN other } AS namesakes
WITH baseline, namesakes, namesakes = [] OR $replace AS is_free
FOREACH (other IN CASE WHEN is_free THEN namesakes END | REMOVE other:Baseline)
FOREACH (_ IN CASE WHEN is_free THEN [1] END | SET baseline:Baseline, baseline += $properties)
REMOVE baseline.ppneo_saving_at
RETURN is_free
