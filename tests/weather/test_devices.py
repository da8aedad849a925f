import subprocess
import sys

import pytest

from h2map.config.weather import PvSettings, WindSettings
from h2map.errors import InputError
from h2map.weather.devices import check_devices


def test_both_misspelt_devices_get_the_nearest_name():
    with pytest.raises(InputError, match=r"(?s)pv.panel.*mean CSi\?.*mean Vestas_V112_3MW\?"):
        check_devices(PvSettings(panel="csi"), WindSettings(turbine="Vestas V112 3MW"))


def test_a_name_like_none_gets_the_list():
    with pytest.raises(InputError, match="It has CSi, CdTe"):
        check_devices(PvSettings(panel="perovskite"), WindSettings())


def test_the_defaults_pass_without_a_heavy_import():
    code = (
        "import sys, h2map.weather.paths; from h2map.weather.devices import *;"
        "check_devices(PvSettings(), WindSettings()); print({'atlite', 'numpy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
