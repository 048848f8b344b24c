"""What every job asks of the scheduler, said once."""

import threading
from typing import Any

# One thread, which is Snakemake's default. Memory in MB and run time in minutes leave room for a slow node.
RESOURCES = {"mem_mb": 1500, "runtime": 60}


def request_resources(rule: Any, workflow: Any) -> None:
    """As a rule's own `resources:` would: above --default-resources, and below --set-resources."""
    given = workflow.resource_settings.overwrite_resources.get(rule.name, {})
    for name, amount in RESOURCES.items():
        if not {name, name.removesuffix("_mb")} & set(given):
            rule.resources[name] = amount


def obey_jobs(workflow: Any) -> None:
    """Snakemake takes --jobs for --cores only when no profile sets the cores, and ours does."""
    asked = workflow.resource_settings
    if asked.nodes and asked.cores:
        workflow.register_resource("_cores", min(asked.nodes, asked.cores))


def cancel_wake_ups() -> None:
    """The scheduler leaves a timer behind after each job, and Python would wait a second for it before it exits."""
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()
