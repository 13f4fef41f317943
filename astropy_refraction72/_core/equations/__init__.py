"""What does the paper say? Equations 30a to 44a."""
