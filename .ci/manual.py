"""Runs the commands and compiles the code that README.md and docs/*.md show. docs/install.md lists the markers."""
import argparse
import ast
import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FENCE = re.compile(r"^(?: *<!-- (?P<marker>[^\n]*?) -->\n+)? *```(?P<language>\w*)\n(?P<text>.*?)^ *```$", re.MULTILINE | re.DOTALL)
LIBRARIES = ["Bridge.Lab", "Bridge.Reports"]
BLOCK_TIMEOUT_S = 600


@dataclass
class Block:
    place: str
    marker: str
    language: str
    text: str


def blocks(page: Path) -> Iterator[Block]:
    text = page.read_text()
    for match in FENCE.finditer(text):
        line = text.count("\n", 0, match.start("text"))
        yield Block(f"{page.relative_to(ROOT)}:{line}", match["marker"] or "", match["language"], match["text"])


def run(command: list[str], folder: Path) -> None:
    # A file, since a server that a block leaves behind would keep a pipe open.
    with tempfile.TemporaryFile("w+") as log:
        status = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log, timeout=BLOCK_TIMEOUT_S).returncode
        if status != 0:
            log.seek(0)
            raise ValueError(f"exit status {status}\n{log.read()[-3000:]}")


def unindented(text: str) -> str:
    return "\n".join(line.strip() for line in text.strip().splitlines())


def check(block: Block, folder: Path, clone: Path, packages: Path) -> None:
    kind, _, argument = block.marker.partition(": ")
    if kind not in ("", "not run", "file", "from", "in checkout"):
        raise ValueError(f"unknown marker '{block.marker}'")
    if kind == "from":
        if unindented(block.text) not in unindented((ROOT / argument).read_text()):
            raise ValueError(f"this is no longer an excerpt of {argument}")
        return
    if kind == "file":
        (folder / argument).write_text(block.text)
    if block.language == "toml":
        tomllib.loads(block.text)
    elif block.language == "python":
        ast.parse(block.text)
    elif block.language == "csharp":
        build_program(block.text, packages, folder if kind == "" else None)
    elif block.language in ("sh", "bash") and kind in ("", "in checkout"):
        run(["bash", "-e", "-o", "pipefail", "-c", block.text], clone if kind else folder)


def build_program(source: str, packages: Path, run_in: Path | None) -> None:
    project = packages.with_name("program")
    project.mkdir(exist_ok=True)
    cache = os.environ.get("NUGET_PACKAGES", Path.home() / ".nuget" / "packages")
    references = "".join(f'<PackageReference Include="{name}" Version="*" />' for name in LIBRARIES)

    # A package folder of its own, or an earlier build of the same version would be taken from the user's cache.
    (project / "program.csproj").write_text(f"""<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup>
        <OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework><ImplicitUsings>enable</ImplicitUsings>
        <Nullable>enable</Nullable><TreatWarningsAsErrors>true</TreatWarningsAsErrors><NuGetAudit>false</NuGetAudit>
        <RestoreSources>{packages};{cache}</RestoreSources><RestorePackagesPath>{packages}-restored</RestorePackagesPath>
        </PropertyGroup><ItemGroup>{references}</ItemGroup></Project>""")
    (project / "Program.cs").write_text(source)
    run(["dotnet", "build", "--configuration", "Release", "--output", "bin"], project)
    if run_in is not None:
        run(["dotnet", str(project / "bin" / "program.dll")], run_in)


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)$", FENCE.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page: Path) -> Iterator[str]:
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text()))
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors(target)):
            yield f"{page.relative_to(ROOT)}: the link to {path}{'#' * bool(anchor)}{anchor} leads nowhere"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--packages", type=Path, required=True, help="the folder that 'dotnet pack' wrote")
    parser.add_argument("--clone", type=Path, required=True, help="where blocks marked 'in checkout' run")
    parser.add_argument("pages", type=Path, nargs="*", default=[*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))])
    options = parser.parse_args()

    problems: list[str] = []
    for page in [Path(name).resolve() for name in options.pages]:
        print(page.relative_to(ROOT), flush=True)
        problems += broken_links(page)
        with tempfile.TemporaryDirectory() as folder:
            shutil.copytree(ROOT / "examples", Path(folder, "examples"))
            for block in blocks(page):
                try:
                    check(block, Path(folder), options.clone, options.packages.resolve())
                except (ValueError, SyntaxError, OSError, subprocess.TimeoutExpired) as error:
                    problems.append(f"{block.place}: {error}")

    for problem in problems:
        print(problem, file=sys.stderr)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
