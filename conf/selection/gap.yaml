type: gap
tournament: 25
balanced: false
