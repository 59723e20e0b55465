// The hours that are stored for the calendars with these ids.
UNWIND $ids AS id
MATCH (stored:PpneoSingleton {name: 'calendar ' + id})
RETURN id, stored.hours AS hours
