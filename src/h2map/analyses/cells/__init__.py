"""The target `cells`: a plant for each weather cell."""
