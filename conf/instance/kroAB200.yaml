type: tsplib
name: kroAB200
files: [kroA200.tsp, kroB200.tsp]
