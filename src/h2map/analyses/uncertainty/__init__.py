"""The targets `sensitivity` and `uncertainty`: plants sized again under other costs."""
