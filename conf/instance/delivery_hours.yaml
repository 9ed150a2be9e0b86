# The van's round with opening hours: kilometres against the length of the working day.
type: files
paths: [delivery_roads.csv]
name: delivery_hours
coordinates: delivery_places.csv
stops: delivery_stops.csv
start: Depot
time: minutes
depart: "8:00"
