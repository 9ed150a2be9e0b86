type: inversion
rate: 0.005
cuts: ordered
