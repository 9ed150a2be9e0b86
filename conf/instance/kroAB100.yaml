type: tsplib
name: kroAB100
files: [kroA100.tsp, kroB100.tsp]
