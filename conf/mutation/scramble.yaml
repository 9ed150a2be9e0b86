type: scramble
rate: 0.005
