type: uniform
rate: 0.9
share: 0.5
