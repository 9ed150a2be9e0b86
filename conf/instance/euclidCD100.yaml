type: euclid
name: euclidCD100
cities: 100
seeds: [103, 104]
