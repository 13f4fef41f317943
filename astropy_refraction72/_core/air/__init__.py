"""What is air? Moist air, the standard atmosphere, and refractivity."""
