"""`kg-rz serve` as a process of its own, on a free port of loopback."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager

import httpx


@contextmanager
def served(**variables):
    """A client of the service."""
    command = [sys.executable, "-m", "kg_rz", "serve", "--port", "0", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | variables) as process:
        try:
            root = json.loads(process.stdout.readline())["docs"].removesuffix("docs")
            with httpx.Client(base_url=root, trust_env=False, timeout=120) as client:
                yield client
        finally:
            process.terminate()
