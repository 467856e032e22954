"""Reading GIS files, free of Django."""
