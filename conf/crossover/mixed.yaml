type: mixed
rate: 0.9
