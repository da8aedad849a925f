import pytest
from support.cds_server import CdsServer

from h2map.config.downloads import DownloadSettings


@pytest.fixture(autouse=True)
def no_account(request, monkeypatch, tmp_path):
    """Keep the developer's own key, and so the real service, out of reach."""
    if not request.node.get_closest_marker("live"):
        monkeypatch.delenv("CDSAPI_KEY", raising=False)
        monkeypatch.delenv("CDSAPI_URL", raising=False)
        monkeypatch.setenv("CDSAPI_RC", str(tmp_path / ".cdsapirc"))


@pytest.fixture(scope="session")
def generated_extracts(tmp_path_factory):
    return tmp_path_factory.mktemp("generated")


@pytest.fixture
def cds(no_account, generated_extracts, monkeypatch):
    with CdsServer(generated_extracts) as server:
        for name, value in server.env.items():
            monkeypatch.setenv(name, value)
        yield server


@pytest.fixture
def downloads(tmp_path):
    folder = str(tmp_path / "cache")
    return DownloadSettings(folder=folder, retries=2, retry_wait_s=0, cds_poll_s=0.005)
