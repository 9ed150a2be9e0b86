type: dominance
tournament: 2
