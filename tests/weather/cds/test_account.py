import pytest

from h2map.errors import H2mapError, InputError
from h2map.weather.cds.account import DEFAULT_URL, MAX_SETTINGS_BYTES, require_key

KEY = "0a1b2c3d-made-up"
URL = "http://127.0.0.1/api"
CLEAN = f"url: {URL}\nkey: {KEY}\n"


@pytest.fixture
def settings_file(tmp_path):
    return tmp_path / ".cdsapirc"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        f"# clé\r\n\r\n URL : {URL}/ \r\nKey:\t'{KEY}'  # mine\r\n# key: other\r\n",
        f'key="{KEY}"\rurl=“{URL}”',
    ],
)
def test_a_file_as_people_save_it_gives_the_same_account(settings_file, text, encoding):
    settings_file.write_bytes(text.encode(encoding))
    account = require_key()
    assert (account.url, account.key) == (URL, KEY)
    assert KEY not in repr(account)


def test_each_variable_overrides_its_line_of_the_file(settings_file, monkeypatch):
    monkeypatch.setenv("CDSAPI_KEY", " other\n")
    assert (require_key().url, require_key().key) == (DEFAULT_URL, "other")
    settings_file.write_text(CLEAN)
    assert (require_key().url, require_key().key) == (URL, "other")


def test_the_file_is_at_home_by_default(settings_file, monkeypatch):
    monkeypatch.delenv("CDSAPI_RC")
    for name in ["HOME", "USERPROFILE"]:
        monkeypatch.setenv(name, str(settings_file.parent))
    settings_file.write_text(CLEAN)
    assert require_key().key == KEY


def test_no_key_gives_the_three_ways_on(settings_file):
    settings_file.with_name(".cdsapirc.txt").write_text(CLEAN)
    with pytest.raises(H2mapError) as raised:
        require_key()
    for words in ["Get a free key", "weather: {source: open}", "./run example", "rename it"]:
        assert words in str(raised.value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"url: {URL}\nkey:\n", "has no line `key"),
        (f"url: {URL}/v2\nkey: 12345:{KEY}\n", "old form"),
        (f"url: {URL}/v2\nkey: {KEY}\n", "url .* was retired"),
        (f"url: {URL}\nkey: <{KEY}>\n", "brackets"),
        (f"url: {KEY}\nkey: {KEY}\n", "not a web address"),
        (CLEAN + " " * MAX_SETTINGS_BYTES, "too large"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_bad_file_is_named_and_its_key_is_not(settings_file, text, cause):
    settings_file.write_text(text)
    with pytest.raises(H2mapError, match=cause) as raised:
        require_key()
    assert str(settings_file) in str(raised.value)
    assert KEY not in str(raised.value)


def test_a_folder_in_the_files_place_is_named(settings_file):
    settings_file.mkdir()
    with pytest.raises(InputError, match="cannot be read"):
        require_key()
