type: elitist
