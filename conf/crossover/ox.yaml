type: ox
rate: 0.6
cuts: independent
