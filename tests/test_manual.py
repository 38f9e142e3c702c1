"""The manual's examples are run, and its commands, keys and links exist."""

import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest

from masslab.calc.rules.rule_file import parse_rules
from masslab.screens.kit import keys
from masslab.tui.cli import main
from support import ROOT
from support.terminal import MASSLAB, environment

PAGES = {path: path.read_text("utf-8") for path in (*ROOT.glob("README*.md"), *sorted((ROOT / "docs").glob("*.md")))}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[ROOT / "docs" / page], re.DOTALL)


@pytest.fixture
def beside_the_worksheet(tmp_path, monkeypatch):
    (tmp_path / "weighing.toml").write_text(blocks("files.md", "toml")[0], "utf-8")
    monkeypatch.chdir(tmp_path)


def test_the_documented_commands_print_what_the_manual_shows(beside_the_worksheet, capsys):
    for command, shown in re.findall(r"\$ masslab (.*)\n(.*)", blocks("files.md", "console")[0]):
        assert main(shlex.split(command)) == 0
        assert shown in capsys.readouterr().out


def test_the_library_example_runs(beside_the_worksheet):
    names = {}
    exec(blocks("files.md", "python")[0], names)
    assert names["result"]["results"][0]["verdict"] == "pass"


def test_the_formulas_example_runs():
    names = {}
    exec(blocks("formulas.md", "python")[0], names)
    assert "buoyancy_mg" in names


@pytest.fixture
def beside_the_scripts_files(tmp_path, monkeypatch):
    for name, text in zip(("lab", "balance", "standards", "job"), blocks("scripting.md", "toml"), strict=True):
        (tmp_path / f"{name}.toml").write_text(text, "utf-8")
    monkeypatch.chdir(tmp_path)


def test_a_job_goes_from_an_empty_folder_to_a_verified_certificate_by_commands(beside_the_scripts_files, tmp_path):
    path = f"{Path(MASSLAB).parent}{os.pathsep}{os.environ['PATH']}"
    script = ["sh", "-ec", blocks("scripting.md", "sh")[0]]
    done = subprocess.run(script, env=environment(tmp_path / "data", PATH=path), capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stderr) == (0, "")
    assert "-0001: verified" in done.stdout


def test_the_scripting_example_runs(beside_the_scripts_files):
    names = {}
    exec(blocks("scripting.md", "python")[0], names)
    assert main(["verify", "--data", "station", *names["numbers"]]) == 0


def test_every_source_file_that_the_manual_names_exists():
    for name in re.findall(r"`((?:calc|io|screens|tui|tests)/[a-z_/.]+)`", "\n".join(PAGES.values())):
        assert (ROOT / name).exists(), name


def test_the_rule_file_example_is_valid():
    assert parse_rules("house", blocks("rules.md", "toml")[0]).classes["F1"].tolerance_mg[100_000] == 0.5


def test_every_command_and_flag_that_the_manual_names_exists(capsys):
    manual = "\n".join(PAGES.values())
    fenced = "\n".join(re.findall(r"```(?:sh|console)\n(.*?)```", manual, re.DOTALL))
    lines = {*re.findall(r"`masslab ([a-z][^`\n]*)`", manual), *re.findall(r"masslab ([a-z][^#\n]*)", fenced)}
    assert len(lines) > 15
    for line in lines:
        with pytest.raises(SystemExit) as stopped:
            main([*line.split()[: 2 if line.startswith(("balance ", "rules ", "room ", "control ")) else 1], "--help"])
        usage = capsys.readouterr().out
        assert stopped.value.code == 0 and all(flag in usage for flag in re.findall(r"--[a-z-]+", line)), line


def test_every_key_is_in_the_manual():
    for command in (value for value in vars(keys).values() if isinstance(value, keys.Command)):
        assert f"| `{command.plain}` | {command.function_key.upper()}" in PAGES[ROOT / "docs" / "keys.md"]


def test_every_link_leads_somewhere():
    for path, text in PAGES.items():
        for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
            target = (path.parent / file).resolve() if file else path
            assert target.exists(), f"{path.name}: {file}"
            headings = re.findall(r"^#+ (.*)", PAGES.get(target, ""), re.M)
            assert not anchor or anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings], (
                anchor
            )
