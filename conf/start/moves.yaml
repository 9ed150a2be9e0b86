type: moves
