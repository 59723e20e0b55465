// Says what the forecast on the jobs is about to be, and who writes it. It takes over from any other writer.
MERGE (forecast:PpneoSingleton {name: 'forecast'})
SET forecast.writer = $writer,
    forecast.writing = true,
    forecast.as_of = datetime.fromepoch($as_of, 0),
    forecast.read_at = datetime.fromepochmillis($read_at),
    forecast.plans = $plans
