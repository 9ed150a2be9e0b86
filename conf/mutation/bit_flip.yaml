type: bit_flip
rate: 0.6
genes: 1.0
