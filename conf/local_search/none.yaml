type: none
rate: 0.0
