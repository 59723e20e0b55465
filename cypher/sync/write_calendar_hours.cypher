// Stores the hours of some calendars, and forgets those of calendars that are gone.
CALL () {
  UNWIND keys($hours) AS id
  MERGE (stored:PpneoSingleton {name: 'calendar ' + id})
  SET stored.calendar = id, stored.hours = $hours[id]
}
MATCH (stored:PpneoSingleton)
WHERE stored.name STARTS WITH 'calendar ' AND NOT EXISTS { (:Calendar {id: stored.calendar}) }
DELETE stored
