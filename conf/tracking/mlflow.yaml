# Records the run in MLflow. With no uri: MLFLOW_TRACKING_URI, or else outputs/mlflow.db.
enabled: true
uri: null
experiment: ntga
