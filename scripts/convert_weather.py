from h2map.profiles.adjustment import Adjustment
from h2map.profiles.convert import convert_cells
from h2map.tables.stored import read_parquet
from h2map.workflow.job import job
from h2map.workflow.weather import open_part

with job(snakemake) as config:
    overlap, notes = read_parquet(snakemake.input.overlap)
    part, parts = int(snakemake.wildcards.part), int(snakemake.wildcards.parts)
    weather, hours = open_part(config, notes["bounds"], part, parts)
    adjustment = next(map(Adjustment.read, snakemake.input.adjustment), None)
    cells, albedo, path = overlap["cell"], config.weather.albedo, snakemake.output[0]
    check = config.weather.check
    convert_cells(weather, cells, hours, config.pv, config.wind, albedo, path, adjustment, check)
