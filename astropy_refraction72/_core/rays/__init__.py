"""Where does a ray go? Profiles of the air, the ray, its limits, and near targets."""
