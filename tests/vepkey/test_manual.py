"""The manual's links and examples, the help, and the names that a reader searches the code for."""

import re
from pathlib import Path

from stimulations.layouts import load_layout
from stimulations.paradigms import PARADIGMS

ROOT = Path(__file__).parents[2]


def test_the_layouts_in_the_docs_load(tmp_path):
    layouts = []
    for example in re.findall(r"```toml\n(.*?)```", (ROOT / "docs/layouts.md").read_text("utf-8"), re.DOTALL):
        (tmp_path / "mine.toml").write_text(example, encoding="utf-8")
        layouts.append(load_layout(str(tmp_path / "mine.toml")))
    with_phrases, changed, own = layouts
    assert len(with_phrases.phrases) == 3 and {"Maybe.", "suction", "talk"} <= {key.label for key in changed.all_keys}
    assert len(own.regions) == 6 and own.on_page("needs").keys[0].value == "I need help."


def test_the_device_in_the_docs_prints_what_is_shown(capsys):
    section = (ROOT / "docs/sources.md").read_text("utf-8").partition("## Your own device")[2]
    example, shown = re.findall(r"```\w+\n(.*?)```", section, re.DOTALL)[:2]
    exec(example, {})
    assert capsys.readouterr().out == shown


def test_the_help_explains_every_paradigm_and_the_simulated_source(vepkey):
    text = vepkey("type", "--help")
    assert re.findall(r"(?m)^    (\w+)  +[A-Z\d]", text.partition("Paradigms:")[2]) == list(PARADIGMS)
    assert "simulated[:TEXT]" in text
    for command in ("type", "box", "train", "install"):
        assert "list[" not in vepkey(command, "--help")


def test_every_link_in_the_docs_leads_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name} links to {path}"
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8")) if anchor else [""]
            assert anchor in [re.sub(r"[^\w-]", "", each.lower().replace(" ", "-")) for each in headings], page.name


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\(docs/(\w+\.md)\)", (ROOT / "README.md").read_text("utf-8")))
    assert listed == {page.name for page in ROOT.glob("docs/*.md")}


def test_only_the_page_on_the_code_names_the_folder_that_users_lack():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    assert {page.name for page in pages if "../shared" in page.read_text("utf-8")} <= {"development.md"}


def test_no_two_classes_share_a_name():
    sources = [path for package in ROOT.glob("*/__init__.py") for path in package.parent.rglob("*.py")]
    names = [name for path in sources for name in re.findall(r"(?m)^class (\w+)", path.read_text("utf-8"))]
    assert len(names) > 100 and not {name for name in names if names.count(name) > 1}


def test_every_file_that_the_page_on_the_code_names_exists():
    named = re.findall(
        r"(?<![\w/])((?:keyboard_ui|speller|stimulations|classifiers)/[\w/]+\.py)",
        (ROOT / "docs/development.md").read_text("utf-8"),
    )
    assert len(named) > 12 and [name for name in named if not (ROOT / name).is_file()] == []
