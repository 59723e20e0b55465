// Whether a job's forecast still holds. It lists the fingerprints of the components that it was made from.
CASE
  WHEN forecast.writing THEN 'incomplete'
  WHEN coalesce(n.component, 'unsynced') IN edited OR EXISTS {
    MATCH (schedule:PpneoSchedule {component: n.component})
    WHERE schedule.as_of > forecast.as_of OR has_synced AND NOT schedule.ppneo_plan IN forecast.plans
  } THEN 'outrun'
  ELSE 'current'
END
