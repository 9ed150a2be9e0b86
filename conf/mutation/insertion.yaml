type: insertion
rate: 0.005
