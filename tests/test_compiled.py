import os
import sys

from support.studies import run

HEAD = "from h2map.compiled import compiled\n"


def test_a_change_in_a_called_file_reaches_the_cached_caller(tmp_path):
    caller = "from callee import rate\n@compiled()\ndef twice():\n    return 2 * rate()\n"
    (tmp_path / "caller.py").write_text(HEAD + caller)
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    for rate in (1, 20):
        (tmp_path / "callee.py").write_text(f"{HEAD}@compiled()\ndef rate():\n    return {rate}\n")
        command = [sys.executable, "-c", "import caller; print(caller.twice())"]
        assert run(command, tmp_path, env=env).strip() == str(2 * rate)
    assert list((tmp_path / "cache").rglob("*.nbi"))
