// Whether an activity is done, or is an appointment that had taken place by the last sync.
(
  @is_done(n)
  OR @is_appointment(n) AND n:PpneoWritten AND n.finish IS NULL AND n.problem IS NULL
)
