type: tsptw
path: null  # a benchmark file: the count of stops, a matrix, and a window for each stop
name: null
