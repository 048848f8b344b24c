import logging
import queue
from types import SimpleNamespace

from fertcast.console.progress import Progress


def test_a_long_step_does_not_leave_a_log_file_silent(monkeypatch):
    logger = logging.getLogger("snakemake.logging")
    monkeypatch.setattr(logger, "filters", [])
    monkeypatch.setattr(Progress, "is_in_use", False)
    written = queue.Queue()
    screen = SimpleNamespace(isatty=lambda: False, flush=lambda: None, write=written.put)
    progress = Progress(screen, longest_silence=0.01)
    for event, fields in [
        ("RUN_INFO", {"stats": {"total": 9}}),
        ("JOB_INFO", {"jobid": 1, "rule_name": "read_counts", "log": []}),
    ]:
        logger.warning("", extra={"event": SimpleNamespace(name=event), **fields})
    first, _, second = (written.get(timeout=60) for _ in range(3))
    progress.close()
    assert first == "Working ..."
    assert second.startswith("0 of 9 steps done after 0:0") and second.endswith("; at work: read counts")
