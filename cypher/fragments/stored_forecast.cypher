// What `forecast --write` left on a job, with times in seconds, or null.
CASE WHEN n.finish_p10 IS :: ZONED DATETIME NOT NULL THEN {
  finish_p10: n.finish_p10.epochSeconds, finish_p50: n.finish_p50.epochSeconds,
  finish_p80: n.finish_p80.epochSeconds, finish_p90: n.finish_p90.epochSeconds,
  on_time_chance: n.on_time_chance
} END
