type: euclid
name: euclidAB100
cities: 100
seeds: [101, 102]
