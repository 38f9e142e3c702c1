"""The manual's examples are run, and its commands, keys and links exist."""

import re
import shlex

import pytest

from masslab.calc.rules.rulebook import parse_rules
from masslab.screens.kit import keys
from masslab.tui.cli import main
from support import ROOT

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


def test_the_rule_file_example_is_valid():
    assert parse_rules("house", blocks("methods.md", "toml")[0]).classes["F1"].tolerance_mg[100_000] == 0.5


def test_every_command_and_flag_that_the_manual_names_exists(capsys):
    manual = "\n".join(PAGES.values())
    fenced = "\n".join(re.findall(r"```(?:sh|console)\n(.*?)```", manual, re.DOTALL))
    lines = {*re.findall(r"`masslab ([a-z][^`\n]*)`", manual), *re.findall(r"masslab ([a-z][^#\n]*)", fenced)}
    assert len(lines) > 15
    for line in lines:
        with pytest.raises(SystemExit) as stopped:
            main([*line.split()[: 2 if line.startswith("balance ") else 1], "--help"])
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
