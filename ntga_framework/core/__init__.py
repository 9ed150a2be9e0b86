"""The search itself. Nothing here knows of Hydra, MLflow or any one component."""
