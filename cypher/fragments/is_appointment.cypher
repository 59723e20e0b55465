// Whether an activity goes by the clock.
(n.fixed_start IS NOT NULL AND n.duration_hours IS NOT NULL)
