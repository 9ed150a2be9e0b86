type: two_opt
rate: 0.1
