type: crowding
tournament: 25
archive: true
