"""MS Project XML, and the files that MPXJ can turn into it."""
