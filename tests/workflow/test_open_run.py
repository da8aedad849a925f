from support.boundaries import addresses, write_gadm
from support.file_server import FileServer
from support.open_store import write_store
from support.studies import read_regions_csv, snakemake, write_config

from h2map.config.regions import RegionSettings
from h2map.regions.build import build_regions
from h2map.weather.open_store.fetch import touched_tiles


def test_a_study_runs_from_gadm_and_the_open_store(tmp_path):
    brunei = build_regions(RegionSettings(source="natural-earth"), ["BRN"])[0]
    snapshot = write_store(tmp_path / "store", touched_tiles(brunei))
    write_gadm(tmp_path / "remote", ["BRN"])
    with FileServer(tmp_path / "remote") as server:
        downloads = {"folder": "cache", "open_store": "store", **addresses(server)}
        results = write_config(
            tmp_path, countries=["BRN"], weather={"source": "open"}, downloads=downloads
        )
        snakemake(tmp_path, "results/test/base/regions.csv")
    assert len(server.requests) == 1
    table = read_regions_csv(results)
    assert list(table.index) == [f"BRN.{n}_1" for n in (1, 2, 3, 4)]
    assert table["lcoh_usd_per_kg"].between(1, 30).all()
    assert all("synthetic" in label and snapshot in label for label in table["weather"])
