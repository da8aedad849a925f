"""The island plant and the two ways to size it."""
