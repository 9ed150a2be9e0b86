type: best_two_opt
rate: 0.1
