"""Install each argument (a wheel, an sdist or a URL) into a clean environment, and run a study there."""

import json
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path


def check(source: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        venv.create(folder, with_pip=True)
        scripts = Path(folder, "Scripts" if os.name == "nt" else "bin")
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}

        def run(program: str, *arguments: str) -> str:
            command = [str(scripts / program), *arguments]
            return subprocess.run(
                command, cwd=folder, env=environment, check=True, stdout=subprocess.PIPE
            ).stdout.decode()

        run("python", "-m", "pip", "install", "--quiet", source)
        run("ropedrum", "new", "crane")
        study = json.loads(run("ropedrum", "study", "crane.toml", "--samples", "1e6", "--json"))
        # The crane's failure probability is about 1e-5.
        if not (study["system"]["calls"] == 1_000_000 and 0 < study["system"]["pf"] < 1e-4):
            sys.exit(f"{source}: the study is wrong: {study['system']}")
        print(f"{source}: installed, and the study gives pf = {study['system']['pf']:.1e}")


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        check(argument if "://" in argument else str(Path(argument).resolve()))
