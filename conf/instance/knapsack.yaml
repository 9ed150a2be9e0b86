type: knapsack
path: knapsack.30.2  # a file in Zitzler and Thiele's format; this one is a packaged example
name: null
