type: euclid
cities: 100
seeds: [1, 2]
name: null
