"""Files, design files, child processes and progress, for the other packages. None of it is public."""
