"""An extract's place in the queue, kept on disk so that it outlives the run."""

import json
from pathlib import Path

from filelock import FileLock, Timeout

from h2map.files import FORMAT_VERSION, atomic, check_format


class Ticket:
    """The job for the extract at `path`, and the right of one run to work on it.

    A ticket that exists but has no id stands for a request that may or may not have arrived.
    """

    def __init__(self, path: Path) -> None:
        self.path = path.with_suffix(".job.json")
        # The system releases this lock when its process dies, however that happens.
        self._lock = FileLock(path.with_name(f".{path.stem}.job.lock"))

    def claim(self) -> bool:
        """Take the extract on, unless another run has."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        try:
            self._lock.acquire(timeout=0)
        except Timeout:
            return False
        return True

    def release(self) -> None:
        self._lock.release()

    def exists(self) -> bool:
        return self.path.exists()

    def job_id(self) -> str | None:
        """The saved id. A damaged ticket has none."""
        try:
            saved = json.loads(self.path.read_bytes())
            version, job_id = saved["format_version"], saved["job_id"]
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            return None
        check_format(version, self.path)
        return job_id if isinstance(job_id, str) else None

    def save(self, job_id: str | None) -> None:
        with atomic(self.path) as draft:
            draft.write_text(json.dumps({"format_version": FORMAT_VERSION, "job_id": job_id}))

    def discard(self) -> None:
        self.path.unlink(missing_ok=True)
