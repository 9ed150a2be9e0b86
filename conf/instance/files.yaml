type: files
paths: []          # such as [km.tsp, minutes.csv]; book.xlsx:SHEET and roads.csv:COLUMN take a part
name: null         # by default made of the files' names
objectives: null   # by default the names of the files, sheets or columns
coordinates: null  # a file of places, only to draw tours
# The rules of a route.
start: null        # the first stop
end: null          # the last stop, or any; by default the route returns to the start
stops: null        # a table with name and any of opens, closes, service, after, and coordinates
time: null         # the objective that is driving time; it becomes the route's duration
time_unit: null    # seconds, minutes or hours; by default what its file says, or else minutes
depart: null       # when the route begins, such as 8:00; by default 0:00
# These settle what a file leaves open. A message says when one is needed.
costs: null        # the columns, sheets or matrices that are objectives, such as [km, minutes]
from_to: null      # the columns of an edge's start and end, such as [origin, target]
names: null        # the column that names the places, or none
closed: null       # what stands for a closed road: blank, missing, a number, or none
axes: null         # what x and y are: plane, lon_lat, lat_lon, or tsplib
clock: null        # whether 1:23 is h:mm or m:ss
totals: null       # false if a last row or column that looks like totals is a stop
encoding: null     # the code page of text that is not Unicode, such as cp1250
decimal: null      # point or comma
numbered: null     # whether numbers along the top and left of a matrix are city names
mirror: null       # whether a cost given one way holds for the way back too
