type: qap
path: clinic.dat  # a file in Knowles and Corne's format; this one is a packaged example
name: null
