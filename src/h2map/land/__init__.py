"""Which land is available to PV and to wind."""
