type: tchebycheff
