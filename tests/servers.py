"""Real servers on loopback, for the tests that need them."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

NO_POSTGRES = "PostgreSQL's server is not installed. On Debian: apt-get install postgresql"


def _programs():
    found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), shutil.which("initdb")]
    return next((Path(it).parent for it in found if it), None)


def has_postgres():
    return _programs() is not None


class Cluster:
    """A PostgreSQL of its own. With `primary`, it is a standby of that one."""

    def __init__(self, primary=None):
        # PostgreSQL refuses to run as root.
        self._user = "postgres" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
        self._folder, self._primary = Path(tempfile.mkdtemp(prefix="fmeagraph-")), primary
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.url = f"postgresql://tester@127.0.0.1:{self.port}/postgres"

    def _run(self, program, *arguments, check=True):
        command = [_programs() / program, "-D", self._folder / "data", *arguments]
        subprocess.run(command, user=self._user, cwd=self._folder, check=check, capture_output=True)

    def __enter__(self):
        if self._user:
            shutil.chown(self._folder, self._user)
        if self._primary:
            self._run("pg_basebackup", "-d", self._primary.url, "-R", "-c", "fast", "--no-sync")
        else:
            self._run("initdb", "-U", "tester", "-A", "trust", "-E", "UTF8", "--no-locale", "-N")
        self.start()
        return self

    def __exit__(self, *_):
        self._run("pg_ctl", "stop", "-m", "immediate", check=False)
        shutil.rmtree(self._folder)

    def start(self):
        options = f"-p {self.port} -h 127.0.0.1 -k '' -c max_connections=400"
        self._run("pg_ctl", "start", "-w", "-l", self._folder / "log", "-o", options)

    def crash(self):
        self._run("pg_ctl", "stop", "-w", "-m", "immediate")

    def promote(self):
        self._run("pg_ctl", "promote", "-w")

    def new_schema(self, name):
        import psycopg

        with psycopg.connect(self.url) as connection:
            connection.execute(f"CREATE SCHEMA {name}")
        return f"{self.url}?options=-csearch_path%3D{name}"


@contextmanager
def serving(*arguments):
    """Run `fmeagraph serve`, and yield its address."""
    command = [sys.executable, "-m", "fmeagraph", "serve", "--port", "0", "--quiet", *arguments]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://[^/]+", server.stderr.readline())[0]
        finally:
            server.terminate()
