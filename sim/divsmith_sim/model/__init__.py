"""What a divider must give, and which operands tell most."""
