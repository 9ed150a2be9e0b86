type: sbx
rate: 0.9
eta: 15.0
share: 0.5
