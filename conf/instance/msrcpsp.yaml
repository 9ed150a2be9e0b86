type: msrcpsp
path: house.def  # a project in the format of iMOPSE; this one is a packaged example
name: null
