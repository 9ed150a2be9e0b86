type: or_opt
rate: 0.1
length: 3
