"""What users pass on: the page, the workbook and the GeoPackage."""
