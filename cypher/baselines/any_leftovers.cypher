// Whether `delete_leftovers` has anything to do.
RETURN EXISTS {
  MATCH (baseline:PpneoBaseline&!Baseline)
  WHERE baseline.ppneo_saving_at IS NULL OR baseline.ppneo_saving_at < datetime() - duration({seconds: $abandoned_after})
} AS found
