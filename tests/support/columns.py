"""The parts and the columns of the default plant."""

from h2map.parts.catalogue import PARTS as LISTED
from h2map.results.columns import figure_columns

DEFAULT_PARTS = [part for part in LISTED if not part.wacc_of]
PARTS = [*(part.name for part in DEFAULT_PARTS), "other"]
SIZES = {part.name: part.size_column for part in DEFAULT_PARTS if part.size}
FIGURES = figure_columns(DEFAULT_PARTS, "hydrogen")
