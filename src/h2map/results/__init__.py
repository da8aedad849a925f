"""From sized plants to tables."""
