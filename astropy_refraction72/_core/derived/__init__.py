"""What does the user ask for? Rates, coefficients, errors and colour."""
