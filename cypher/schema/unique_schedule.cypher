// One Schedule of ppneo's own for each component.
CREATE CONSTRAINT ppneo_own_schedule IF NOT EXISTS FOR (n:PpneoSchedule) REQUIRE n.component IS UNIQUE
