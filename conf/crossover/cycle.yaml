type: cycle
rate: 0.6
