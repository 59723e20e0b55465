// The first and the last day of a text such as '2027-03-08' or '2027-03-08..2027-03-12'. Null for any other text.
CASE WHEN n =~ '\\s*\\d{4}-\\d\\d-\\d\\d(\\s*\\.\\.\\s*\\d{4}-\\d\\d-\\d\\d)?\\s*' THEN
  {first: date(left(trim(n), 10)), last: date(right(trim(n), 10))}
END
