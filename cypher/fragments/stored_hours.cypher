// A calendar's hours as the last sync read them: `ppneo/store/calendar_hours.py` says what the numbers are.
head(COLLECT { MATCH (stored:PpneoSingleton {name: 'calendar ' + toStringOrNull(n.id)}) RETURN stored.hours })
