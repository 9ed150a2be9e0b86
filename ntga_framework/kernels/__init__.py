"""What compiled code stands on: numba and its cache, random numbers, sorting, vector instructions."""
