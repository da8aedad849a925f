"""Hourly PV and wind capacity factors, per cell and per region."""
