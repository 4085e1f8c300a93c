"""What the port names and the user's options say about a module, before any trial."""
