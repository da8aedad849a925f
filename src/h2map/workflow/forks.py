"""On Linux, the short jobs from sizing to the report share one round of imports.

A server makes the imports, those of later jobs while the plants are being sized. The process that
Snakemake starts for a job hands it to a fork of the server, waits, and ends as the fork did. So
each job still has a process of its own. One that finds no server runs where it is.
"""

import atexit
import os
import runpy
import select
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import traceback
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from importlib import import_module
from multiprocessing.connection import Client, Connection
from pathlib import Path
from typing import Any

from h2map.workflow.startup import begin_imports, import_pypsa

#: Set this to anything to have every job make its own imports.
NO_FORKS = "H2MAP_NO_FORKS"
#: Tells the jobs where the server listens.
ADDRESS = "H2MAP_FORK_SERVER"

#: The scripts that are handed over. None of them gains from threads in a numerical library.
SCRIPTS = (
    "size_plants",
    "store_plants",
    "dispatch_plant",
    "draw_maps",
    "record_run",
    "compare_scenarios",
    "write_report",
)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_FOR_SIZING = ("snakemake.iocontainers", "h2map.results.sizing", "h2map.workflow.batches")
_FOR_DRAWING = ("h2map.figures.maps", "h2map.report.page", "h2map.analyses.registry")
_FOR_CHECKING = ("h2map.results.networks", "h2map.plant.banded")


def start_server(jobs: Iterable[Any]) -> None:
    """Start the server for the rest of this run, if plants are to be sized among its `jobs`."""
    is_sizing = any(job.rule.name.endswith("size_plants") for job in jobs)
    if sys.platform != "linux" or NO_FORKS in os.environ or not is_sizing:
        return
    with suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
        folder = tempfile.TemporaryDirectory(prefix="h2map-")  # which only this user may enter
        atexit.register(folder.cleanup)
        listener.bind(address := f"{folder.name}/jobs")
        listener.listen()
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(listener.fileno())],
            stdin=subprocess.PIPE,  # it closes with this process, however that ends
            pass_fds=[listener.fileno()],
            env=os.environ | _ONE_THREAD,
        )
        atexit.register(server.communicate)
        os.environ[ADDRESS] = address


def hand_over() -> None:
    """Have a fork run this process's script, and exit. Return if the script is to run here."""
    main: Any = sys.modules["__main__"]
    if ADDRESS not in os.environ or Path(main.__file__).stem not in SCRIPTS:
        return
    try:
        fork = Client(os.environ[ADDRESS])
        fork.send((main.__file__, main.snakemake, Path.cwd(), dict(os.environ), sys.path))
        fork.recv()
    except (OSError, EOFError):
        return
    except KeyboardInterrupt:
        os._exit(128 + signal.SIGINT)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the fork too
    try:
        os._exit(fork.recv())
    except (OSError, EOFError):
        print(
            "\nh2map: A job was killed or crashed. It may have run out of memory. "
            "Run again with fewer --cores.",
            file=sys.stderr,
        )
        os._exit(128 + signal.SIGKILL)


def _serve(listener: socket.socket) -> Connection:
    """Return in each fork with the line to its job. The server itself exits with the run."""
    on_interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Python warns of any other thread. Those here are of memory allocators, which allow forks.
    warnings.filterwarnings("ignore", ".*multi-threaded, use of fork", DeprecationWarning)
    for step in (*_imports(_FOR_SIZING), _prepare_numba):
        step()
    steps: list[Callable[[], Any]] = []
    later = [*_imports(_FOR_DRAWING), import_pypsa, *_imports(_FOR_CHECKING)]
    while True:
        ready, _, _ = select.select([sys.stdin, listener], [], [], 0 if steps else 1)
        if sys.stdin in ready:
            _collect_forks(0)
            os._exit(0)
        if not ready:
            _collect_forks(os.WNOHANG)
            if steps:
                steps.pop(0)()
            continue
        line, _ = listener.accept()
        if os.fork() == 0:
            listener.close()
            signal.signal(signal.SIGINT, on_interrupt)
            return Connection(line.detach())
        line.close()
        steps, later = steps + later, []


def _collect_forks(options: int) -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, options)[0]:
            pass


def _imports(modules: Iterable[str]) -> list[Callable[[], Any]]:
    return [partial(import_module, module) for module in modules]


def _prepare_numba() -> None:
    from h2map.compiled import prepare

    prepare()


def _run(job: Connection) -> None:
    """Run a job's script as its own process would have, and tell that process how it ended."""
    try:
        script, snakemake, folder, environment, sys.path[:] = job.recv()
        job.send("started")
    except (OSError, EOFError):
        return
    os.chdir(folder)
    os.environ.update(environment)
    _name_process(Path(script).stem)
    finished = threading.Event()
    threading.Thread(target=_end_with, args=[job, finished], daemon=True).start()
    status = 1
    try:
        runpy.run_path(script, {"snakemake": snakemake}, "__main__")
        status = 0
    except SystemExit as stop:
        status = stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except KeyboardInterrupt:
        status = 128 + signal.SIGINT
    except Exception:
        traceback.print_exc()
    sys.stdout.flush()
    finished.set()
    with suppress(OSError):
        job.send(status)


def _end_with(job: Connection, finished: threading.Event) -> None:
    """Stop the work if the process that waits for it is killed."""
    job.poll(None)
    if not finished.is_set():
        os.kill(os.getpid(), signal.SIGKILL)


def _name_process(name: str) -> None:
    """So that `top` tells the forks apart."""
    with suppress(OSError):
        Path("/proc/self/comm").write_text(name)


if __name__ == "__main__":
    begin_imports()
    _run(_serve(socket.socket(fileno=int(sys.argv[1]))))
