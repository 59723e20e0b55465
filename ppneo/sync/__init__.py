"""One pass that brings the stored schedule up to date, and the service that repeats it."""
