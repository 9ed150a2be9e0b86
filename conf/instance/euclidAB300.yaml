type: euclid
name: euclidAB300
cities: 300
seeds: [1, 2]
