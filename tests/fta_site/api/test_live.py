"""The API of a real site, with its own database and worker."""

import json
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from urllib.request import Request, urlopen

import pytest

from tests.browser import missing
from tests.processes import ROOT, Site

pytestmark = pytest.mark.slow

SET_UP = """
    from django.core.management import call_command
    from equipment.models import User
    from fta_site.models import Token
    from tests.fta_site.api.plant import build

    call_command("migrate", verbosity=0)
    build()
    result = {user.role: Token.issue(user, "Test") for user in User.objects.all()}
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("api"), WEAKLINK_REQUESTS_A_MINUTE=0, WEAKLINK_WORKERS=1) as site:
        site.tokens = site.python(SET_UP)  # first, or the worker would take the jobs that `build` does itself
        site.url = site.serve().url
        yield site


def test_the_commands_in_the_docs_lead_from_records_to_the_list(site):
    for tool in ("bash", "curl", "jq"):
        shutil.which(tool) or missing(tool)
    docs = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    script = "\n".join(re.findall(r"```sh\n(.*?)```", docs, re.DOTALL))
    variables = site.variables | {"WEAKLINK": site.url, "TOKEN": site.tokens["engineer"]}
    options = {"cwd": site.folder, "env": {name: str(value) for name, value in variables.items()}, "timeout": 120}
    done = subprocess.run(["bash", "-euo", "pipefail", "-c", script], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    promised = re.findall(r"   # (.+)", script)
    assert [line for line in done.stdout.splitlines() if line in promised] == promised != []
    assert "\n1. FP-1: Seal leaks. " in done.stdout


def test_a_push_that_is_retried_while_still_under_way_is_stored_once(site):
    rows = [{"external_id": f"R-{n}", "asset_tag": "P-1", "at": "2025-01-01", "kind": "other"} for n in range(200)]
    headers = {"Authorization": f"Bearer {site.tokens['technician']}", "Content-Type": "application/json"}

    def push(_):
        with urlopen(Request(f"{site.url}/api/v1/records/bulk/", json.dumps(rows).encode(), headers)) as response:
            return json.load(response)["created"]

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(push, range(4))) == [0, 0, 0, 200]
    assert site.sql("SELECT count(*) FROM equipment_record WHERE external_id LIKE 'api:R-%'") == [(200,)]


def test_schemathesis_finds_no_server_error_and_no_answer_that_the_schema_does_not_describe(site):
    command = [
        *(sys.executable, "-m", "schemathesis.cli", "run", f"{site.url}/api/v1/schema/"),
        *("--header", f"Authorization: Bearer {site.tokens['administrator']}"),
        *("--checks", "not_a_server_error,status_code_conformance,response_schema_conformance"),
        *("--phases", "fuzzing", "--max-examples", "3", "--seed", "1", "--generation-database", "none"),
        *("--suppress-health-check", "all", "--warnings", "off"),
    ]
    done = subprocess.run(command, cwd=site.folder, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    assert int(re.search(r"Tested: (\d+)", done.stdout)[1]) > 70
