type: strength
tournament: 2
archive: false
