"""Where a district's stations, stops, canals and parcels are."""
