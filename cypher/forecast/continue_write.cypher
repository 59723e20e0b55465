// Locks the forecast for one transaction, after which it is whole if that is the last. No row: another writer has it.
MATCH (forecast:PpneoSingleton {name: 'forecast'})
SET forecast.writing = NOT $is_last
WITH forecast
WHERE forecast.writer = $writer
RETURN true AS is_ours
