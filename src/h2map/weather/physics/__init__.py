"""Tests of weather against physics, for a grid or for one point. `check` is the way in."""
