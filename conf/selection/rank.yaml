type: rank
tournament: 25
archive: true
