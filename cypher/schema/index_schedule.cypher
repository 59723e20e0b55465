// Finds the Schedule of a component by its public label.
CREATE INDEX ppneo_schedule_by_component IF NOT EXISTS FOR (n:Schedule) ON (n.component)
