type: thief
path: market.ttp  # a file in the travelling thief's format; this one is a packaged example
name: null
