type: mixed
rate: 0.6
