type: greedy
noise: 0.02
