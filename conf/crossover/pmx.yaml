type: pmx
rate: 0.6
