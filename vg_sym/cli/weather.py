"""vg-sym weather"""

import logging
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from vg_sym.cli import options
from vg_sym.cli.display import print_json, print_table
from vg_sym.errors import InputError

_log = logging.getLogger(__name__)


def weather(
    file: Annotated[
        str | None, Argument(metavar="[FILE]", help="A weather file or a bundled year.")
    ] = None,
    site: options.SitePosition = None,
    assignments: options.Assignments = None,
    out: Annotated[
        Path | None, Option(metavar="CSV", help="Write the checked table to this file.")
    ] = None,
    plot: Annotated[
        Path | None, Option(metavar="PNG", help="Where to plot. Default: NAME-weather.png.")
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """Show and plot what vg-sym understands of a weather file."""
    from vg_sym.files import write_file
    from vg_sym.results.plots import as_png, weather_panels
    from vg_sym.results.tables import csv_text
    from vg_sym.weather import load_weather

    if file is None and site is None:
        raise InputError("Give a weather FILE, or --site LAT,LON to download a typical year.")
    record = load_weather(options.scenario_from("holst", assignments, file, site).settings.weather)
    facts = record.describe()
    if out is not None:
        write_file(out, csv_text(record.labelled()))
    picture = plot or Path(f"{Path(record.source).stem}-weather.png")
    # With --json the caller is a program, which wants no picture that it did not ask for.
    if plot or not as_json:
        write_file(picture, as_png(weather_panels(record.table)))
    for note in record.notes:
        _log.warning("%s", note)
    if as_json:
        print_json(facts)
    else:
        print_table(("Weather", Path(record.source).name), _rows(facts))
        print(f"\nPlot: {picture}")


def _rows(facts: dict[str, Any]) -> list[tuple[str, str]]:
    from vg_sym.weather.raw import quoted

    site, period = facts["site"], facts["period"]
    timing = {
        "ending": "mean up to each time",
        "beginning": "mean from each time",
        "instant": "reading at each time",
    }
    filled = sum(gap["filled"] for gap in facts["gaps"])
    name = f" {quoted(site['name'])}" if site and site["name"] else ""
    return [
        ("Format", facts["format"]),
        ("Site", f"{site['latitude']:g}, {site['longitude']:g}{name}" if site else "not known"),
        ("Period", f"{period['start']} to {period['end']}" + ", repeats" * facts["repeats"]),
        ("Step", f"{facts['step_seconds'] / 60:g} min, {facts['rows']:,} rows"),
        ("Gaps", f"{filled} filled, {len(facts['gaps']) - filled} left open"),
        ("Mean temperature", f"{facts['mean_temperature']:.1f} °C"),
        ("Mean humidity", f"{facts['mean_relative_humidity']:.0f} %"),
        ("Mean wind", f"{facts['mean_wind_speed']:.1f} m/s"),
        ("Radiation", f"{facts['radiation_kwh_m2']:.0f} kWh/m², as the {timing[facts['timing']]}"),
        *((f"Column for {quantity}", column) for quantity, column in facts["columns"].items()),
        ("Not used", ", ".join(map(quoted, facts["unused_columns"][:20])) or "none"),
    ]
