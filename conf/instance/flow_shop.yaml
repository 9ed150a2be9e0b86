type: flow_shop
path: joinery.csv  # a table of processing times; this one is a packaged example
name: null
jobs: null         # rows, or columns; by default rows, unless the names say otherwise
# These settle what a file leaves open. A message says when one is needed.
machines: null     # the columns that are machines, in the order of work, such as [saw, plane]
names: null        # the column that names the jobs, or none
totals: null       # false if a row or column that looks like totals is a job or a machine
clock: null        # whether 1:23 is h:mm or m:ss
encoding: null     # the code page of text that is not Unicode, such as cp1250
decimal: null      # point or comma
numbered: null     # whether a first column of numbers names the jobs
