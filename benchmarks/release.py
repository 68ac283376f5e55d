"""The released code, as a baseline to time in the same run as today's."""

import io
import subprocess
import tarfile
from pathlib import Path

RELEASE = "c880db581035572d71ea74288f56a212cc963bf5"
PROJECT = Path(__file__).resolve().parents[1]
# An editable install would lend the release each of today's modules that it lacks.
ALONE = "import sys; sys.meta_path[:] = [each for each in sys.meta_path if '__editable__' not in repr(each)]"


def unpack_release(folder: Path) -> Path:
    """Write the release's files from git's history into `folder`. A process with that as its PYTHONPATH runs them."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=PROJECT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    (folder / "sitecustomize.py").write_text(ALONE)
    return folder
