type: islands
islands: 4
interval: 50
migrants: 5
