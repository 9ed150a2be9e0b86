type: neighbours
neighbours: 20
replaced: 5
