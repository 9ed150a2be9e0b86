type: neighbours
neighbours: 20
local: 0.9
