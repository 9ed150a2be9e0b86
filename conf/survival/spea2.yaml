type: spea2
