type: swap
rate: 0.005
