type: tsplib
files: [kroA100.tsp, kroB100.tsp]
name: null
