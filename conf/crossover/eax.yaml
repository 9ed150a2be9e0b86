type: eax
rate: 0.6
brood: 30
