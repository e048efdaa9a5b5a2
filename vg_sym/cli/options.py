"""Arguments and options that several commands share."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

if TYPE_CHECKING:
    from vg_sym.scenario import Scenario

ModelName = Annotated[
    str, Argument(metavar="MODEL", help="A shipped scenario (see `vg-sym list`) or a file.")
]
WeatherFile = Annotated[
    str | None, Option("--weather", metavar="FILE", help="A weather file or a bundled year.")
]
SitePosition = Annotated[
    str | None,
    Option(
        "--site",
        metavar="LAT,LON",
        help="The weather file's site. Without a file, a typical year is downloaded from PVGIS.",
    ),
]
Start = Annotated[
    str | None, Option("--start", metavar="DATE", help="First day: YYYY-MM-DD or MM-DD.")
]
Days = Annotated[
    float | None, Option("--days", metavar="N", help="Length of the run. Default: a year.")
]
Assignments = Annotated[
    list[str] | None,
    Option("--set", metavar="PATH=VALUE", help="Change a scenario key. May be repeated."),
]
SolverName = Annotated[
    str | None,
    Option(
        "--solver",
        metavar="NAME",
        help="rosenbrock (default), cvodes, idas, collocation, erk, "
        "BDF, Radau, LSODA, RK45 or holst.",
    ),
]
AsJson = Annotated[bool, Option("--json", help="Print JSON instead of a table.")]


def scenario_from(
    model: str, assignments: list[str] | None, weather: str | None = None, site: str | None = None
) -> "Scenario":
    from vg_sym.scenario import load
    from vg_sym.scenario.editing import parse_assignment
    from vg_sym.weather import is_file_name

    scenario = load(model).with_values(dict(map(parse_assignment, assignments or [])))
    if site and not weather and not is_file_name(scenario["weather.file"]):
        weather = "pvgis"
    given = {"weather.file": weather, "weather.site": site}
    return scenario.with_values({path: value for path, value in given.items() if value})
