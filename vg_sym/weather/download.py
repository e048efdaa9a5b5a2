"""Typical years from PVGIS, kept in the user's cache."""

import json
import os
from contextlib import suppress

from vg_sym.cache import cache_root
from vg_sym.errors import InputError
from vg_sym.files import replace_file


def pvgis_year(latitude: float, longitude: float) -> bytes:
    """The year as PVGIS's JSON."""
    path = cache_root() / "weather" / f"pvgis_{latitude:.3f}_{longitude:.3f}.json"
    with suppress(OSError, ValueError):
        content = path.read_bytes()
        json.loads(content)  # a damaged copy is fetched again
        return content
    content = _download(round(latitude, 3), round(longitude, 3))
    with suppress(InputError):  # a run needs no cache
        replace_file(path, content)
    return content


def _download(latitude: float, longitude: float) -> bytes:
    from pvlib.iotools import pvgis

    url = os.environ.get("VG_SYM_PVGIS_URL", pvgis.URL).rstrip("/") + "/"
    try:
        # Left to itself, pvlib renames the columns and moves all rows to 1990.
        data, facts = pvgis.get_pvgis_tmy(
            latitude, longitude, url=url, map_variables=False, coerce_year=None
        )
        data.insert(0, "time(UTC)", data.index.strftime("%Y%m%d:%H%M"))
        outputs = {
            "months_selected": facts["months_selected"],
            "tmy_hourly": data.to_dict("records"),
        }
        inputs = {"location": facts["inputs"]["location"]}
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"--site {latitude:g},{longitude:g}: PVGIS gave no typical year: {str(error)[:200]}. "
            "Check the position (latitude first, on land) and the network, or use --weather FILE."
        ) from None
    return json.dumps({"inputs": inputs, "outputs": outputs, "meta": {"inputs": {}}}).encode()
