type: tables
decomposition: tchebycheff
strength: spea2
