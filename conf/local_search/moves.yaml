type: moves
rate: 0.1
