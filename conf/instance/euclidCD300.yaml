type: euclid
name: euclidCD300
cities: 300
seeds: [3, 4]
