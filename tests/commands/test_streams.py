"""A standard output that is full or closed is one line, and never looks like errors found."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from support.reports import faulty_model

pytestmark = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs Linux")


def run(tmp_path, redirection, *options, **more):
    command = [sys.executable, "-m", "castway", "check", faulty_model().save(tmp_path), *options]
    shell = ["sh", "-c", f'exec "$@" {redirection}', "sh", *command]
    return subprocess.run(shell, stderr=subprocess.PIPE, text=True, timeout=120, **more)


@pytest.mark.parametrize(
    ("redirection", "option"), [(">/dev/full", "--json"), (">/dev/full", "--help"), (">&-", "--all")]
)
def test_results_that_cannot_be_written(tmp_path, redirection, option):
    result = run(tmp_path, redirection, option)
    assert result.returncode == 2
    assert result.stderr.startswith("castway: Cannot write to standard output: ") and result.stderr.count("\n") == 1


def test_a_reader_that_has_gone(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    result = run(tmp_path, "", stdout=writing)
    os.close(writing)
    assert (result.returncode, result.stderr.count("\n")) == (141, 1)


@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-"])
def test_a_complaint_that_cannot_be_written_keeps_its_status(tmp_path, redirection):
    result = run(tmp_path, redirection, "--select", "IfcNothing", stdout=subprocess.PIPE)
    assert (result.returncode, result.stdout) == (2, "")
