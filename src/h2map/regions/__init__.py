"""The regions of a study, from any source, in one schema."""
