type: random
