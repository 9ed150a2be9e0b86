type: erx
rate: 0.6
