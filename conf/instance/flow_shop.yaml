type: flow_shop
path: joinery.csv  # a table of processing times; this one is a packaged example
name: null
jobs: null         # rows, or columns; by default rows, unless the names say otherwise
# These settle what a file leaves open. A message says when one is needed.
encoding: null     # the code page of text that is not Unicode, such as cp1250
decimal: null      # point or comma
numbered: null     # whether a first column of numbers names the jobs
