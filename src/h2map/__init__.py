"""h2map maps what green hydrogen costs to make."""
