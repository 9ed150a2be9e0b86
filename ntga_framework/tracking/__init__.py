"""The record of runs in MLflow. Importing these modules does not import MLflow."""
