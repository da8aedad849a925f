from h2map.profiles.convert import measure_cells
from h2map.profiles.means import write_means
from h2map.tables.stored import read_parquet
from h2map.workflow.job import job
from h2map.workflow.weather import open_part

with job(snakemake) as config:
    overlap, notes = read_parquet(snakemake.input.overlap)
    part, parts = int(snakemake.wildcards.part), int(snakemake.wildcards.parts)
    weather, hours = open_part(config, notes["bounds"], part, parts)
    albedo, check = config.weather.albedo, config.weather.check
    cells, roughness_m = overlap["cell"], config.wind.roughness_m
    means = measure_cells(weather, cells, hours, config.pv, albedo, check, roughness_m)
    write_means(means, snakemake.output[0])
