# Writes the run's folder only. `ntga sync RUN_DIR` can upload it later.
enabled: false
uri: null
experiment: ntga
