type: hybrid
