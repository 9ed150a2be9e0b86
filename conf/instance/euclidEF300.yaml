type: euclid
name: euclidEF300
cities: 300
seeds: [5, 6]
