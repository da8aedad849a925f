"""Costs, discount rates and demand."""
