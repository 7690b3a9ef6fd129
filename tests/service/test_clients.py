"""Clients generated from the committed OpenAPI document run a fit and a long job."""

import json
import math
import shutil
import statistics

import pytest

from tests.service.cases import FIT
from tests.support.service import ROOT, execute, needs_more_than_python

pytestmark = needs_more_than_python

CLIENTS = ROOT / "tests/service/clients"
DOCUMENT = ROOT / "openapi/openapi.json"


def check(printed):
    outcome, values = json.loads(printed), FIT["sample"]["values"]
    mean, sd = statistics.fmean(values), statistics.pstdev(values)
    exact = statistics.NormalDist(mean - 450, math.hypot(sd, 20)).cdf(0)
    assert outcome["accepted"] == 202
    assert outcome["mean"] == pytest.approx(mean, rel=1e-9)
    assert outcome["failure_probability"] == pytest.approx(exact, rel=0.01)


def test_python_client(service, tmp_path):
    programs = ROOT / ".venv/generator/bin"
    (tmp_path / "config.json").write_text('{"post_hooks": []}')
    options = ["--meta=none", "--config=config.json", "--output-path=generated"]
    generate = [programs / "openapi-python-client", "generate", "--path", DOCUMENT, *options]
    report = execute(*generate, cwd=tmp_path)
    # The generator knows no CSV, SVG or PNG, and leaves those bodies as bytes. All else must parse.
    assert report.stderr.count("WARNING") == report.stderr.count("Unsupported content"), (
        report.stderr
    )
    execute(programs / "python", "-m", "compileall", "-q", tmp_path)
    script = shutil.copy(CLIENTS / "use_client.py", tmp_path)
    check(execute(programs / "python", script, service.url, json.dumps(FIT)).stdout)


def test_typescript_client(service, tmp_path):
    for name in ("use_client.ts", "package.json"):
        shutil.copy(CLIENTS / name, tmp_path)
    (tmp_path / "node_modules").symlink_to(CLIENTS / "node_modules")
    programs = CLIENTS / "node_modules/.bin"
    generate = [programs / "openapi-typescript", DOCUMENT, "--default-non-nullable=false"]
    execute(*generate, "--output=generated.ts", cwd=tmp_path)
    options = ["--strict", "--module", "nodenext", "--target", "es2022"]
    execute(programs / "tsc", *options, "use_client.ts", cwd=tmp_path)
    check(execute("node", tmp_path / "use_client.js", service.url, json.dumps(FIT)).stdout)
