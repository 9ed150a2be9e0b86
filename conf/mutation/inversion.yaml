type: inversion
rate: 0.005
