"""The golden model of a division, and the stimulus that tests a divider against it."""
