type: de
rate: 1.0
scale: 0.5
share: 0.9
