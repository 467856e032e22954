"""When to run which pumps, for lifts in series with pools between them."""
