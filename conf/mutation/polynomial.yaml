type: polynomial
rate: 0.6
genes: 1.0
eta: 20.0
jumps: 0.0
