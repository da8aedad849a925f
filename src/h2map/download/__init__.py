"""Fetching files into a cache that no rerun clears."""
