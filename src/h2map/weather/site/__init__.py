"""Weather files of one site, in the formats in which their services deliver them."""
