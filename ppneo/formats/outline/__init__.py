"""A plan as project tools and spreadsheets see it: indented tasks, resources and calendars."""
