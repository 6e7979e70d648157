import os
import re
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]


@pytest.fixture
def environment(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "installer")
    import environment

    return environment


@pytest.fixture
def commands(environment, monkeypatch):
    """Every command is recorded and none is run. One that has a word in `failing` fails."""

    class Commands(list):
        failing = ()

    ran = Commands()

    def succeeds(command, **_):
        ran.append(" ".join(map(str, command)))
        if "--clear" in command:
            environment.program(command[-1], "python").parent.mkdir(exist_ok=True)
            environment.program(command[-1], "python").touch()
        return not any(word in command for word in ran.failing)

    monkeypatch.setattr(environment, "_succeeds", succeeds)
    return ran


def test_the_script_needs_only_the_standard_library():
    isolated = [sys.executable, "-S", "-E", ROOT / "installer" / "start.py", "--help"]
    assert "--test" in subprocess.check_output(isolated, text=True)


def test_the_second_start_installs_nothing(environment, commands, tmp_path):
    environment.prepare(tmp_path)
    assert "--constraint" in commands[-1]
    commands.clear()
    environment.prepare(tmp_path)
    assert not commands
    environment.prepare(tmp_path, "test")
    assert "[test]" in commands[-1]


def test_pins_that_do_not_fit_give_way_to_the_ranges(environment, commands, tmp_path):
    commands.failing = ["--constraint"]
    environment.prepare(tmp_path)
    assert "install" in commands[-1] and "--constraint" not in commands[-1]


def test_a_failed_set_up_is_tried_again(environment, commands, tmp_path):
    commands.failing = ["install"]
    for _ in range(2):
        with pytest.raises(SystemExit, match="set-up failed"):
            environment.prepare(tmp_path)


@pytest.mark.parametrize(
    ("failing", "cause"),
    [("install", "cannot download"), ("--editable", "has no build for Python")],
)
def test_the_network_is_blamed_only_when_it_fails(environment, commands, tmp_path, failing, cause):
    commands.failing = [failing]
    with pytest.raises(SystemExit, match=cause):
        environment.prepare(tmp_path)


@pytest.mark.parametrize("name", ["张三", "José"])
def test_a_clone_is_found_in_a_locale_that_is_not_utf_8(environment, tmp_path, monkeypatch, name):
    clone, folder = tmp_path / name, tmp_path / "venv"
    clone.mkdir()
    (clone / "in_the_clone.py").touch()
    venv.create(folder, symlinks=os.name != "nt")
    link = environment.packages(folder) / "_editable_impl_rgd_desktop.pth"
    monkeypatch.setattr(environment, "ROOT", clone)
    monkeypatch.setattr(environment, "_fingerprint", str)
    monkeypatch.setattr(environment, "_succeeds", lambda *_, **__: True)
    monkeypatch.setattr(environment, "_install", lambda *_: link.write_bytes(str(clone).encode()))
    python = environment.prepare(folder)
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    subprocess.run([python, "-c", "import in_the_clone"], env=os.environ | locale, check=True)


@pytest.mark.parametrize("plugin", ["libqcocoa.dylib", "qwindows.dll", "libqxcb.so"])
def test_the_bundle_keeps_each_system_s_window_plugin(environment, plugin):
    import bundle_contents

    kept, dropped = (
        (f"PySide6/Qt/plugins/platforms/{name}", name, "BINARY") for name in (plugin, "libqvnc.so")
    )
    assert bundle_contents.without_unused([kept, dropped], []) == ([kept], [])


def test_without_permission_the_exact_command_is_printed(environment, commands, monkeypatch):
    desktop = environment.desktop
    monkeypatch.setattr(desktop, "is_root", lambda: False)
    monkeypatch.setattr(desktop, "missing", lambda libraries: list(libraries[1:2]))
    monkeypatch.setattr(desktop.shutil, "which", lambda name: name == "apt-get")
    commands.failing = ["sudo"]
    with pytest.raises(SystemExit, match=r"sudo apt-get install .* libegl1"):
        environment.require_libraries(desktop.QT_LIBRARIES)
    assert commands == ["sudo --non-interactive true"]


def test_every_dependency_is_pinned_within_its_range(environment):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    wanted = project["dependencies"] + [
        each for extra in ("dask", "test", "dev", "bundle") for each in extras[extra]
    ]
    pins = re.findall(r"^([\w.-]+)==(\S+)", environment.PINS.read_text(), re.MULTILINE)
    for requirement in map(Requirement, wanted):
        versions = [pin for name, pin in pins if name == canonicalize_name(requirement.name)]
        assert versions or requirement.name == project["name"], requirement
        assert all(version in requirement.specifier for version in versions), requirement
