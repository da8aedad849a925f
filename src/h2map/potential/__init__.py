"""How much power and hydrogen the land could give, where, and at what cost."""
