"""How is it done on arrays? Broadcasting, the zones of the sky, and fitted polynomials."""
