type: ox
rate: 0.6
