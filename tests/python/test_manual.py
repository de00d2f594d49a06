"""Runs the examples of README.md and docs/*.md: each page from top to bottom, in a folder of its own.

The word after the opening fence says what a block is:

  python              a script
  cpp, c              a program if it has `main`, else a source that must compile
  console, sh, bash   commands; where they follow "$ ", the other lines are their output
  pol, nop, bch, ...  a model, which must be read and searched without an error
  (none)              commands if it starts with "$ ", text if it starts with FILE:LINE:COLUMN, else a model
  text                directly after a script, a program or commands, their output; elsewhere not run
  cmake, json, ...    not run

Shown output must match, except for spacing, times and counts of boxes and threads; "..." stands for anything.
A model or source file that an example names and that does not exist is the nearest such block before it.
A block that cannot run here has this comment on a line before its fence: <!-- not run: the reason -->
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from conftest import PROGRAM, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODELS = {"": "", "polymath": ".pol", "minibex": ".bch", "nop2": ".nop"}
MODELS |= {name: f".{name}" for name in ("pol", "bch", "mbx", "nop", "smpl", "nl")}
NOT_RUN = {"text", "cmake", "json", "toml", "csv", "ampl"}

FENCE = re.compile(
    r"(?P<mark><!-- not run: [^\n]+ -->\s*)?^(?P<indent> *)```(?P<kind>\S*)[^\n]*\n(?P<body>.*?)^ *```$", re.M | re.S
)
FILE_NAME = re.compile(r"(?<![\w/.-])[\w-]+\.(pol|bch|mbx|nop|smpl|nl|c|cpp|py)\b")
VARYING = re.compile(r'[\d.,]+(e-?\d+)? (s|ms|box(es)?(?= searched)|threads?)\b|"(seconds|boxes|threads)": ?[\d.e-]+')
LIBRARIES = [PROGRAM.parent / "libenclose.a", "-ltbb", "-lfmt", "-lmpfr", "-lgmpxx", "-lgmp"]


@dataclass
class Block:
    line: int
    kind: str
    body: str
    output: str | None = None


def blocks_of(text: str) -> list[Block]:
    blocks: list[Block] = []
    previous_end = None
    for match in FENCE.finditer(text):
        kind, body = match["kind"], re.sub(f"(?m)^{match['indent']}", "", match["body"])
        if kind in ("console", "sh", "bash", "shell") or (not kind and body.startswith("$ ")):
            kind = "shell"
        if not kind and re.match(r"\S+:\d+:\d+: ", body):
            kind = "text"
        if kind == "text" and previous_end is not None and not text[previous_end : match.start()].strip():
            blocks[-1].output = body
        is_run = kind not in NOT_RUN and not match["mark"]
        if is_run:
            blocks.append(Block(text.count("\n", 0, match.start("kind")) + 1, kind, body))
        previous_end = match.end() if is_run else None
    return blocks


def assert_shown(shown: str | None, printed: str) -> None:
    if shown:
        want, got = (VARYING.sub("#", text) for text in (shown, printed))
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert doctest.OutputChecker().check_output(want, got, flags), f"shown:\n{shown}\nprinted:\n{printed}"


class Reader:
    """Follows one page, in a folder that looks like a built checkout."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.latest: dict[str, str] = {}
        for link in "bin/enclose", "build/enclose", "scripts/run":
            (folder / link).parent.mkdir()
            (folder / link).symlink_to(PROGRAM)
        for name in "examples", "problems":
            shutil.copytree(ROOT / name, folder / name)
        (folder / "cli").symlink_to(ROOT / "cli")
        self.environment = os.environ | {
            "PATH": os.pathsep.join([str(folder / "bin"), str(Path(sys.executable).parent), os.environ["PATH"]]),
            "CPATH": str(PROGRAM.parent / "include"),
        }

    def run(self, *command: object, codes: tuple[int, ...] = (0,)) -> str:
        done = subprocess.run(
            list(map(str, command)),
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=120,
            check=False,
        )
        assert done.returncode in codes, f"exit code {done.returncode} from {command}:\n{done.stdout}"
        return done.stdout

    def save(self, block: Block, extension: str) -> Path:
        self.latest[extension] = block.body
        path = self.folder / f"line_{block.line}{extension}"
        path.write_text(block.body)
        return path

    def provide_files(self, text: str) -> None:
        for match in FILE_NAME.finditer(text):
            path = self.folder / match[0]
            body = self.latest.get(path.suffix, self.latest.get("") if match[1] in MODELS else None)
            if body is not None and not path.exists():
                path.write_text(body)

    def commands(self, block: Block) -> None:
        if not block.body.startswith("$ "):
            assert_shown(block.output, self.run("bash", "-ec", block.body))
        for command, shown in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block.body, re.M):
            # A limit gives the code 1, and an example may show an error.
            codes = (0, 1, 2) if "error" in shown else (0, 1) if "enclose" in command and "limit" in command else (0,)
            assert_shown(shown.strip(), self.run("bash", "-c", command, codes=codes).strip())

    def compiled(self, block: Block) -> None:
        source = self.save(block, f".{block.kind}")
        compiler = ["c++", "-std=c++20", "-frounding-math"] if block.kind == "cpp" else ["cc"]
        command = [*compiler, "-Wall", "-Werror", f"-I{ROOT}", f"-I{ROOT / 'cli'}", source]
        if "int main(" not in block.body:
            self.run(*command, "-fsyntax-only")
            return
        self.run(*command, *(LIBRARIES if block.kind == "cpp" else ["-lm"]), "-o", source.stem)
        assert_shown(block.output, self.run(source.with_suffix("")))

    def follow(self, block: Block) -> None:
        if block.kind in MODELS:
            model = self.save(block, MODELS[block.kind])
            # A blackbox needs its plugin, so the page's own commands must solve such a model.
            if "blackbox" not in block.body:
                self.run(PROGRAM, model, "--box-limit", 200, "--threads", 1, codes=(0, 1))
            return
        self.provide_files(block.body)
        if block.kind == "shell":
            self.commands(block)
        elif block.kind == "python":
            assert_shown(block.output, self.run(sys.executable, self.save(block, ".py")))
        else:
            assert block.kind in ("c", "cpp"), f"no rule for a block of the kind {block.kind!r}"
            self.compiled(block)


def failures_of(text: str, folder: Path) -> list[str]:
    reader, failures = Reader(folder), []
    for block in blocks_of(text):
        try:
            reader.follow(block)
        except (AssertionError, subprocess.TimeoutExpired) as error:
            failures.append(f"line {block.line}: {error}")
    return failures


@pytest.mark.parametrize("page", [page for page in PAGES if blocks_of(page.read_text())], ids=lambda page: page.name)
def test_examples(page: Path, tmp_path: Path) -> None:
    if failures := failures_of(page.read_text(), tmp_path):
        pytest.fail("\n\n".join(f"{page.name}, {failure}" for failure in failures), pytrace=False)


@pytest.mark.parametrize(
    "page",
    [
        "```\nx = (\n```",
        "```python\nprint(1)\n```\n\n```text\n2\n```",
        "```console\n$ enclose problems/can.pol --quiet\nThe global minimum is about 554.\n...\n```",
        "```sh\nenclose missing.pol\n```",
        "```c\nint main(void) { return 1; }\n```",
        "```fortran\nend\n```",
    ],
)
def test_a_wrong_example_is_noticed(page: str, tmp_path: Path) -> None:
    assert len(failures_of(page, tmp_path)) == 1
    assert blocks_of(f"<!-- not run: it is wrong -->\n{page}") == []


def options_in_help(command: str) -> dict[str, tuple[str, str]]:
    """Each option's value name and default."""
    text = subprocess.check_output([PROGRAM, command, "--help"], text=True)
    options = {}
    for name, value, meaning in re.findall(r"^  (--[a-z-]+)(?: (\S+))?(.*(?:\n {8,}.*)*)", text, re.M):
        default = re.search(r"\(default: (.*)\)$", " ".join(meaning.split()))
        options[name] = (value, default[1] if default else "")
    return options


def test_the_help_of_bench_has_its_own_defaults() -> None:
    assert options_in_help("bench")["--threads"][1] == "1"
    assert "all cores" in options_in_help("solve")["--threads"][1]


@pytest.mark.parametrize("command", ["solve", "check", "convert", "bench"])
def test_the_manual_has_the_options_of_the_help(command: str) -> None:
    """A section names each option of its command and no other. A table's row also has the value's name and default."""
    manual = (ROOT / "docs/command.md").read_text()
    section = re.search(rf"^## Options of `{command}`\n(.*?)^## ", manual, re.M | re.S)
    assert section, f"docs/command.md has no section 'Options of `{command}`'"
    options = options_in_help(command)
    assert set(re.findall(r"`(--[a-z-]+)", section[1])) == set(options)
    for name, value, cells in re.findall(r"^\| `(--[a-z-]+) ?([^`]*)` \|(.*)\|$", section[1], re.M):
        assert value == options[name][0], name
        if len(columns := re.split(r"(?<!\\)\|", cells)) > 1:
            assert columns[0].replace("`", "").strip() == options[name][1], name
