"""The optional targets, a folder for each. `registry` lists them; the core knows none."""
