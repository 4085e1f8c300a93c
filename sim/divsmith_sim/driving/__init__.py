"""`simulate`: drives a divider in a simulator, and holds every cycle against the model."""
