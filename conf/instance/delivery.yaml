# A van's round through an invented valley: kilometres against minutes.
type: files
paths: [delivery_roads.csv]
name: delivery
coordinates: delivery_places.csv
