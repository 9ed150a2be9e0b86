type: euclid
name: euclidAB500
cities: 500
seeds: [1, 2]
