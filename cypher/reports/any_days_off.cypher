// Whether any calendar may have days off. An exception without hours is one too.
RETURN EXISTS { (calendar:Calendar) WHERE calendar.days_off IS NOT NULL OR calendar.exceptions IS NOT NULL } AS found
