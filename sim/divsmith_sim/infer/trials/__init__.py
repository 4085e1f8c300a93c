"""Short simulations that look for a way to drive the inputs under which the module divides."""
