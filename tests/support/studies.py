"""Small studies on disk, and the workflow run on them as users run it."""

import json
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import yaml
from shapely import box
from shapely.geometry import mapping

from h2map.profiles.series import Profile, Site

ROOT = Path(__file__).resolve().parents[2]
SMALL_STUDY = {"regions": "regions.geojson", "profiles": "hourly", "land": {"limit": True}}


def write_geojson(path, regions, encoding="utf-8"):
    """Write `(id, name, country, shape or box)` tuples."""
    features = [
        {
            "type": "Feature",
            "properties": {"id": region, "name": name, "country": country},
            "geometry": shape and mapping(box(*shape) if isinstance(shape, tuple) else shape),
        }
        for region, name, country, shape in regions
    ]
    content = {"type": "FeatureCollection", "features": features}
    path.write_text(json.dumps(content, ensure_ascii=False), encoding=encoding)
    return path


def made_up_profile(seed=0, hours=24 * 14, start="2019-01-01"):
    rng = np.random.default_rng(seed)
    time = pd.date_range(start, periods=hours, freq="h")
    sun = np.clip(np.sin((time.hour.to_numpy() + 1) / 12 * np.pi), 0, None)
    clouds = np.repeat(rng.uniform(0.3, 0.8, hours // 24 + 1), 24)[:hours]
    wind = np.repeat(rng.beta(1.2, 4, hours // 6 + 1), 6)[:hours]
    return pd.DataFrame({"time": time, "pv": (sun * clouds).round(4), "wind": wind.round(4)})


def made_up_site(region="a", area_km2=1e4, seed=0, hours=24 * 14, start="2019-01-01"):
    table = made_up_profile(seed, hours, start)
    pv, wind = (table[name].to_numpy(copy=True) for name in ("pv", "wind"))
    profile = Profile(pd.DatetimeIndex(table["time"]), pv, wind)
    return Site(region, region, "THA", area_km2, area_km2, profile)


def small_study(folder, **keys):
    """Five regions: three good, one too small for a plant, and one with no profile."""
    regions = [
        ("north", "Miền Bắc", "VNM", (105, 20, 106, 21)),
        ("south", "South", "VNM", (105, 19, 106, 20)),
        ("west", "West", "THA", (104, 19, 105, 21)),
        ("tiny", "Tiny", "THA", (103.5, 20, 103.502, 20.002)),
        ("blank", "Blank", "THA", (104, 18, 106, 19)),
    ]
    write_geojson(folder / "regions.geojson", regions)
    (folder / "hourly").mkdir()
    for seed, region in enumerate(["north", "south", "west", "tiny", "stray"]):
        made_up_profile(seed).to_csv(folder / "hourly" / f"{region}.csv", index=False)
    return write_config(folder, **SMALL_STUDY | keys)


def write_config(folder, **keys):
    (folder / "my.yaml").write_text(yaml.safe_dump({"name": "test", **keys}))
    return folder / "results" / "test"


def snakemake_command(*arguments, cores=2):
    options = ["--configfile", "my.yaml", "--snakefile", ROOT / "Snakefile", "--cores", cores]
    return [sys.executable, "-m", "snakemake", *map(str, [*options, *arguments])]


def run(command, folder, fails=False, env=None):
    """Run a command, check its outcome, and return all that it printed."""
    done = subprocess.run(
        command, cwd=folder, env=env, capture_output=True, encoding="utf-8", timeout=600
    )
    printed = done.stdout + done.stderr
    assert (done.returncode != 0) == fails, printed
    assert "Traceback" not in printed, printed
    return printed


def kill(process):
    """Kill a `psutil` process and all that it started, as a power cut would."""
    process.suspend()  # so that it starts no further job, and cannot tidy up
    family = [process, *process.children(recursive=True)]
    for member in family:
        with suppress(psutil.Error):
            member.kill()
    psutil.wait_procs(family, timeout=10)


def snakemake(folder, *arguments, cores=2, **options):
    return run(snakemake_command(*arguments, cores=cores), folder, **options)


def read_regions_csv(results, scenario="base"):
    return pd.read_csv(results / scenario / "regions.csv", index_col="region")


def dates_of(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}
