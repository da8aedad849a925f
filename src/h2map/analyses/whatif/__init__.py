"""The target `whatif`: more stored plants, so that the report has sliders for CAPEX."""
