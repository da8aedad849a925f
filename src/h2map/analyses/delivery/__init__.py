"""Delivery to markets, and the gap to fossil fuels."""
