// One Schedule for each component.
CREATE CONSTRAINT ppneo_schedule_component IF NOT EXISTS FOR (n:Schedule) REQUIRE n.component IS UNIQUE
