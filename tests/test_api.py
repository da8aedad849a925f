import json

import pytest
from support.studies import made_up_profile, write_geojson

import h2map
from h2map.config.load import load_config
from h2map.regions.build import build_regions
from h2map.regions.store import write_regions
from h2map.results.store import Results
from h2map.workflow.record import write_record

pytestmark = pytest.mark.filterwarnings("ignore:The series of")


def test_a_table_and_its_file_give_the_same_plant(tmp_path):
    table = made_up_profile()
    table.to_csv(tmp_path / "p.csv", index=False)
    local = table.set_index("time").tz_localize("UTC").tz_convert("Asia/Bangkok")
    plants = [
        h2map.size_plant(p, "Thailand", wacc=0.07) for p in (tmp_path / "p.csv", table, local)
    ]
    assert len({plant["lcoh_usd_per_kg"] for plant in plants}) == 1
    assert plants[0]["wacc_pv"] == 0.07


def test_a_plant_becomes_a_network():
    with pytest.warns(UserWarning, match="not whole years"):
        plant = h2map.size_plant(made_up_profile(hours=48), "VNM", demand={"mw": 10})
    network = h2map.to_network(plant)
    assert network.generators.at["pv", "p_nom_opt"] == pytest.approx(plant["pv_mw"], rel=1e-5)
    assert network.loads_t.p["demand"].sum() == pytest.approx(480)


def test_bad_input_and_no_plant_are_errors():
    table = made_up_profile()
    with pytest.raises(h2map.InputError, match=r"^The profile"):
        h2map.size_plant(table.drop(index=5), "THA")
    with pytest.raises(h2map.InputError, match="Did you mean `wacc`"):
        h2map.size_plant(table, "THA", wac=0.07)
    with pytest.raises(h2map.H2mapError, match="infeasible"):
        h2map.size_plant(table.assign(pv=0, wind=0), "THA")


def test_results_come_back_with_their_shapes_and_their_own_ids(tmp_path):
    features = [
        (name, name, "THA", (n, 0, n + 1, 1)) for n, name in enumerate(["=1+1", "NA", "07"])
    ]
    config = load_config({"regions": str(write_geojson(tmp_path / "r.geojson", features))})
    regions, source = build_regions(config.regions, None)
    write_regions(regions, source, stored := tmp_path / "resources/regions.parquet")
    table = regions.drop(columns="geometry").assign(status="no_data", reason="")[::-1]
    results = Results(table, "made up", True, "", "", "", "", 33.33, [], [])
    folder = tmp_path / "results/test/base"
    results.publish(table, folder / "regions.csv")
    write_record(config, results, stored, folder / "run.json")

    read = h2map.read_results(folder)
    assert list(read["region"]) == ["07", "NA", "=1+1"]
    assert list(read.bounds["minx"]) == [2, 1, 0] and read.crs == "EPSG:4326"
    stored.write_bytes(b"other shapes")
    with pytest.raises(h2map.InputError, match="have changed"):
        h2map.read_results(folder)
    (folder / "run.json").write_text(json.dumps({"format_version": 2}))
    with pytest.raises(h2map.InputError, match="Upgrade"):
        h2map.read_results(folder)
