import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    """The folder of real inputs with known results, which may not be passed on."""
    folder = os.environ.get("H2MAP_REFERENCE_DATA", "")
    if not folder or not Path(folder).is_dir():
        pytest.skip("H2MAP_REFERENCE_DATA does not name the folder of real reference inputs")
    return Path(folder).resolve()
