type: euclid
name: euclidCD500
cities: 500
seeds: [10, 11]
