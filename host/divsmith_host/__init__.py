"""Files, design files, processes and progress, for the other packages. None of it is public."""
