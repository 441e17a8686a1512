import io
import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from humc.cli.main import main
from tests.support import Run

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The reference material: real files, and the established programs' answers to them."""
    folder = os.environ.get("HUMC_SHARED")
    if not folder:
        pytest.skip("HUMC_SHARED does not name the reference material")
    return Path(folder).absolute()


@pytest.fixture
def cli(tmp_path, monkeypatch, capsysbinary):
    """Runs the command line in an empty working folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=""):
        monkeypatch.setattr(sys, "argv", ["humc", *map(str, arguments)])
        data = stdin if isinstance(stdin, bytes) else stdin.encode()
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        with pytest.raises(SystemExit) as stop:
            main()
        return Run(
            stop.value.code, *(each.decode(errors="surrogateescape") for each in capsysbinary.readouterr())
        )

    return run


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file
