"""The map of a district, coloured by what its records say."""
