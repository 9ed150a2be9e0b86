type: centre
tournament: 25
archive: true
