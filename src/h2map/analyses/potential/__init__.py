"""The target `potential`: what the land can give, and at what cost."""
