type: euclid
name: euclidEF500
cities: 500
seeds: [12, 13]
