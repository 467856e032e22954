"""Time series from data loggers and SCADA."""
