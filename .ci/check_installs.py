"""Install from a wheel and from a git URL, outside the checkout, and use the demo from each."""

import json
import os
import re
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def fetch(url, token=""):
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(urllib.request.Request(url, headers=headers), timeout=60) as response:
        return response.read()


def try_demo(folder, source):
    subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
    pip = [folder / "venv/bin/pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "--constraint", ROOT / "constraints.txt", source], check=True)
    command = [folder / "venv/bin/ncdex-delivery", "demo", "--port", "0"]
    environment = os.environ | {"NCDEX_HOME": str(folder / "home")}
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True
    ) as demo:
        try:
            site = next(
                found[1] for line in demo.stdout if (found := re.match(r"Serving (\S+)/", line))
            )
            token = json.loads((folder / "home/demo-logins.json").read_text())[0]["token"]
            assert b"Sign in" in fetch(f"{site}/login/")
            assert b".strip" in fetch(f"{site}/static/ncdex/site.css")
            assert b"swagger-ui" in fetch(f"{site}/api/v1/docs/")
            settled = json.loads(fetch(f"{site}/api/v1/deliveries/?status=settled", token))[
                "results"
            ]
            assert b"NotoSans" in fetch(
                f"{site}/api/v1/deliveries/{settled[0]['id']}/report/", token
            )
        finally:
            demo.terminate()
    print(f"The demo serves when installed from {source}")


with tempfile.TemporaryDirectory() as scratch:
    built = Path(scratch, "dist")
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--outdir", built, ROOT], check=True)
    try_demo(Path(scratch, "wheel"), next(built.glob("*.whl")))
    try_demo(Path(scratch, "git"), f"git+{ROOT.as_uri()}")
