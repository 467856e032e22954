"""Alerts: finding them in the logs, raising each once, and telling the office."""
