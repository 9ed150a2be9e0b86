type: random_reset
rate: 0.6
genes: 1.0
