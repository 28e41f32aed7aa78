import subprocess
import sys

from tests.workflow.running import ROOT


def test_an_old_python_is_named_before_anything_is_installed(tmp_path):
    old = tmp_path / "old"
    old.write_text(f"#!{sys.executable}\nimport sys\nsys.version_info = (3, 9, 0)\nexec(sys.argv[2])\n")
    old.chmod(0o755)
    command = ["make", "setup", f"PYTHON={old}", f"VENV={tmp_path / 'venv'}"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode
    assert f"needs Python 3.11 or later, but {old} is 3.9" in done.stderr
    assert not (tmp_path / "venv").exists()
