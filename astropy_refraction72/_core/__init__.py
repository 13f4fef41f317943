"""The physics and numerics, on plain floats and arrays. Nothing here imports astropy.

Angles are radians. Equation numbers are those of Saastamoinen (1972), part II.
"""
