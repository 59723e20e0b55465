// Follows `public_graph`. Binds what `forecast_state` needs, and gives no row if no forecast was ever written.
MATCH (forecast:PpneoSingleton {name: 'forecast'})
WITH graph, forecast,
     COLLECT { MATCH (mark:PpneoEdit) WHERE mark.at > forecast.read_at UNWIND mark.components AS key RETURN key } AS edited,
     EXISTS { (run:PpneoRun) WHERE run.at > forecast.read_at } AS has_synced
