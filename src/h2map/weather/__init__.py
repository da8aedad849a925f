"""Hourly ERA5 fields on a regular grid, from any source."""
