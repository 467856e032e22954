"""Data loggers and SCADA: their channels, their values, and what those add to the records."""
