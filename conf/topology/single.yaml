type: single
