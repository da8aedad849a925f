"""The `h2map` command. Each subcommand imports what it needs, so that the others start quickly."""

import json
import math
import sys
from io import TextIOWrapper
from pathlib import Path
from typing import Annotated, Any

import typer

from h2map.errors import H2mapError, InputError

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="A config key, as costs.battery.capex=100."),
]


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"h2map {version('h2map')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Map what green hydrogen costs to make."""


@app.command()
def site(
    file: Annotated[Path, typer.Argument(help="Hourly weather, or capacity factors.")],
    country: Annotated[str, typer.Option(help="The country whose costs and WACC apply.")],
    file2: Annotated[
        Path | None, typer.Argument(help="More weather, if one file has sun and one has wind.")
    ] = None,
    wacc: Annotated[str | None, typer.Option(help="A rate such as 0.07, or a table.")] = None,
    region: Annotated[str | None, typer.Option(help="The region, in a table of many.")] = None,
    lat: Annotated[float | None, typer.Option(help="Degrees north, if the file has none.")] = None,
    lon: Annotated[float | None, typer.Option(help="Degrees east, if the file has none.")] = None,
    utc_offset: Annotated[
        float | None, typer.Option(help="Hours ahead of UTC, if the file does not say.")
    ] = None,
    time_label: Annotated[
        str | None, typer.Option(help="What a weather table's times mark: start, middle or end.")
    ] = None,
    network: Annotated[Path | None, typer.Option(help="Save the PyPSA network (.nc).")] = None,
    chart: Annotated[Path | None, typer.Option(help="Save a chart (.png, .svg, .pdf).")] = None,
    settings: Settings = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Size one plant from its weather or its profile, with no limit on land."""
    from h2map.analyses.registry import load_config
    from h2map.config.load import parse_setting
    from h2map.figures.site import check_chart_path, save_chart
    from h2map.results.site import describe_site, size_files

    flags: dict[str, dict[str, Any]] = {
        "profiles": {"region": region, "utc_offset": utc_offset},
        "weather": {"latitude": lat, "longitude": lon, "time_label": time_label},
    }
    given = [{s: {k: v}} for s, keys in flags.items() for k, v in keys.items() if v is not None]
    layers: list[Any] = [{"wacc": wacc}, *given, *map(parse_setting, settings or [])]
    config, files = load_config(*layers, where="the options"), [file, file2] if file2 else [file]
    if chart:
        check_chart_path(chart)
    if network and network.resolve() in [path.resolve() for path in files]:
        raise InputError(f"--network would replace the input {network}. Give another name.")
    sized = size_files(files, country, config)
    row = sized.row
    for note in [*sized.notes, *sized.warnings]:
        print(f"Note: {note}", file=sys.stderr)
    if as_json:
        print(json.dumps({key: _json_value(value) for key, value in row.items()}))
    else:
        print(describe_site(row))
    if row["status"] != "optimal":
        raise InputError(f"{file} is {row['status']}: {row['reason']}")
    if network or chart:
        from h2map.results.networks import save_network

        solved = sized.network()
        if network:
            save_network(solved, network)
        if chart:
            save_chart(sized, solved, config.maps, chart, config.weather.longitude)


@app.command()
def wacc(
    file: Annotated[Path, typer.Argument(help="A CSV or Excel table of rates.")],
    sheet: Annotated[str | None, typer.Option(help="The sheet to read.")] = None,
    column: Annotated[str | None, typer.Option(help="The column of rates to read.")] = None,
    year: Annotated[int | None, typer.Option(help="The year to read.")] = None,
    unit: Annotated[str, typer.Option(help="auto, fraction or percent.")] = "auto",
    settings: Settings = None,
) -> None:
    """Print the rates read from a table, as CSV with ISO3 codes and fractions."""
    from h2map.analyses.registry import load_config
    from h2map.config.load import parse_setting
    from h2map.economics.wacc import read_wacc
    from h2map.parts.catalogue import parts_of
    from h2map.tables.stored import csv_text

    keys = {"source": str(file), "sheet": sheet, "column": column, "year": year, "unit": unit}
    layers = [{"wacc": keys}, *map(parse_setting, settings or [])]
    config = load_config(*layers, where="the options")
    table = read_wacc(config.wacc, parts_of(config.layout))
    for note in table.notes:
        print(f"Note: {note}", file=sys.stderr)
    print(csv_text(table.to_frame()), end="")


@app.command(context_settings={"ignore_unknown_options": True})
def run(
    targets: Annotated[
        list[str] | None,
        typer.Argument(help="Targets or files to make, and then any options for Snakemake."),
    ] = None,
    configfile: Annotated[
        list[Path] | None, typer.Option(help="A file with the keys to change.")
    ] = None,
    cores: Annotated[str, typer.Option(help="How many cores to use.")] = "all",
    settings: Settings = None,
    full_log: Annotated[
        bool, typer.Option("--full-log", help="Show Snakemake's log in place of plain progress.")
    ] = False,
) -> None:
    """Run the workflow in the current folder."""
    from h2map.workflow.startup import begin_imports

    begin_imports()  # the workflow ends them, once it has made its own
    from h2map.analyses.registry import FullConfig
    from h2map.workflow.launch import launch

    launch(configfile or [], settings or [], cores, targets or [], FullConfig, full_log)


@app.command()
def doctor(
    configfile: Annotated[
        list[Path] | None, typer.Option(help="A file with the keys to change.")
    ] = None,
    settings: Settings = None,
    timeout: Annotated[
        float, typer.Option(min=0.1, max=600, help="Seconds to wait for a service's answer.")
    ] = 8,
) -> None:
    """Check that this machine can run the config: libraries, disk, key and services."""
    from h2map.analyses.registry import ANALYSES
    from h2map.doctor.checks import FAILED
    from h2map.doctor.examine import examine

    failed = []
    for finding in examine(configfile or [], settings or [], ANALYSES, timeout):
        print(finding, flush=True)
        if finding.verdict == FAILED:
            failed.append(finding.subject)
    if failed:
        raise H2mapError(f"Not ready. Correct this and check again: {', '.join(failed)}.")
    print("Ready to run.")


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(help="The project's folder.")] = Path(),
) -> None:
    """Lay out a commented config, editable tables and a SLURM profile. No file is replaced."""
    from h2map.workflow.starter import lay_out

    for path, new in lay_out(folder):
        print(f"{'wrote' if new else 'kept '} {path}")
    print(f"Edit {folder / 'config' / 'config.yaml'}, then run `h2map run` in {folder.resolve()}")


def _json_value(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value


def main() -> None:
    """Run the command, and show an error that we can explain as its message alone."""
    if isinstance(sys.stdout, TextIOWrapper):  # a pipe on Windows may lack a name's letters
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app()
    except (H2mapError, OSError) as error:
        from h2map.workflow.job import explain

        sys.exit(f"h2map: {explain(error)}")
