type: files
paths: []          # such as [km.tsp, minutes.csv]; book.xlsx:SHEET and roads.csv:COLUMN take a part
name: null         # by default made of the files' names
objectives: null   # by default the names of the files, sheets or columns
coordinates: null  # a file of places, only to draw tours
# These settle what a file leaves open. A message says when one is needed.
encoding: null     # the code page of text that is not Unicode, such as cp1250
decimal: null      # point or comma
numbered: null     # whether numbers along the top and left of a matrix are city names
mirror: null       # whether a cost given one way holds for the way back too
