"""Runs a task on several MPI ranks: ones that we launch, or those of the user's own `mpiexec`."""
