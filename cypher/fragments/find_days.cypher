// Binds `days`, the first and the last of $days, and keeps `refused` or sets it if they cannot be read.
WITH graph, calendar, refused, toString($days) AS text
WITH graph, calendar, refused, @days_of(text) AS days
WITH graph, calendar, days, coalesce(refused, CASE
  WHEN days IS NULL THEN "Give the days as '2027-03-08' or '2027-03-08..2027-03-12'."
  WHEN days.last < days.first THEN 'The days end before they start; swap the dates.'
END) AS refused
