type: euclid
name: euclidEF100
cities: 100
seeds: [105, 106]
