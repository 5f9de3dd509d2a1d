"""The product as pip delivers it, from a wheel or a git URL. The dependencies are those of this environment."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from tests.conftest import ROOT
from xlspares.hosts.excel.build import read_stamp
from xlspares.studies import all_studies

pytestmark = pytest.mark.xdist_group("packaging")
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]


def product_files(folder):
    files = (path for path in (folder / "xlspares").rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {path.relative_to(folder).as_posix() for path in files}


def pip_install(source, target):
    subprocess.run([*PIP, "install", *OFFLINE, "--no-compile", "--target", target, source], check=True)
    return target


def run_installed(site, folder, *arguments):
    """Runs in `folder`, and makes sure that no module came from the checkout."""
    code = (
        "import atexit, sys, xlspares.cli\n"
        "atexit.register(lambda: print(*(module.__file__ for name, module in sys.modules.items()"
        " if name.startswith('xlspares')), sep='\\n', file=open('modules.txt', 'w', encoding='utf-8')))\n"
        "xlspares.cli.main()"
    )
    subprocess.run(
        [sys.executable, "-c", code, *arguments], cwd=folder, env=os.environ | {"PYTHONPATH": str(site)}, check=True
    )
    assert all(line.startswith(str(site)) for line in (folder / "modules.txt").read_text("utf-8").splitlines())


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def site(wheel, tmp_path_factory):
    return pip_install(wheel, tmp_path_factory.mktemp("site"))


def test_the_wheel_holds_every_file_of_the_package_and_nothing_else(wheel):
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == product_files(ROOT)


def test_the_demo_runs_from_the_wheel(site, tmp_path):
    run_installed(site, tmp_path, "demo")
    assert {path.name for path in tmp_path.glob("reports/*.xlsx")} == {f"{s.name}_report.xlsx" for s in all_studies()}


def test_the_addin_builds_from_the_wheel(site, tmp_path):
    run_installed(site, tmp_path, "install", "--to", "addin")
    assert read_stamp(tmp_path / "addin/xlspares.xlam").interpreter == sys.executable


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_a_git_url_gives_the_same_files_and_they_work(tmp_path):
    """The repository is a fresh one with the same rules, so that uncommitted work is tested too."""
    repository = tmp_path / "repository"
    shutil.copytree(ROOT / "xlspares", repository / "xlspares", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore", ".gitattributes", *(p.name for p in ROOT.glob("LICEN*"))):
        shutil.copy(ROOT / name, repository)
    git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@invalid", "-c", "commit.gpgsign=0"]
    for command in (["init", "--quiet"], ["add", "."], ["commit", "--quiet", "--no-verify", "--message", "Test"]):
        subprocess.run([*git, *command], check=True)

    site = pip_install(f"git+{repository.as_uri()}", tmp_path / "site")
    assert product_files(site) == product_files(ROOT)
    run_installed(site, tmp_path, "install", "--to", ".")
    run_installed(site, tmp_path, "new", "provisioning")
    assert {path.name for path in tmp_path.glob("*.xl*")} == {"xlspares.xlam", "provisioning.xlsx"}
