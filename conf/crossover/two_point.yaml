type: two_point
rate: 0.9
