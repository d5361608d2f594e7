#!/usr/bin/env python3
"""Writes THIRD-PARTY-NOTICES.txt from the crates that a release links.

With --check it only says whether the file is up to date.
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parents[1]
NOTICES = ROOT / "THIRD-PARTY-NOTICES.txt"
TARGETS = ["x86_64-unknown-linux-gnu", "x86_64-pc-windows-msvc", "aarch64-apple-darwin"]
NOTICE_FILE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)
RULE = "\n" + "=" * 100 + "\n"
HEADING = """\
The depthbench command links the Rust standard library (MIT OR Apache-2.0) and the crates below.
This file has their notices, as each crate ships them. It says nothing about depthbench's own terms.
scripts/notices.py writes it.
"""


def cargo(*arguments: str) -> str:
    command = ["cargo", *arguments, "--locked", "--quiet"]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout.decode()


def linked_crates() -> set[tuple[str, str]]:
    targets = [f"--target={target}" for target in TARGETS]
    tree = cargo("tree", "--edges=normal,no-proc-macro", "--prefix=none", *targets)
    return set(re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE))


def notices() -> str:
    linked = linked_crates()
    platforms = [f"--filter-platform={target}" for target in TARGETS]
    packages = json.loads(cargo("metadata", "--format-version=1", *platforms))["packages"]
    listed = []
    crates_with_text = defaultdict(list)
    # Texts that differ only in their white space are given once.
    texts: dict[str, str] = {}
    for package in sorted(packages, key=lambda package: (package["name"], package["version"])):
        if (package["name"], package["version"]) not in linked or package["source"] is None:
            continue
        name = f"{package['name']} {package['version']}"
        folder = Path(package["manifest_path"]).parent
        paths = sorted(p for p in folder.rglob("*") if p.is_file() and NOTICE_FILE.match(p.name))
        listed.append(f"{name}: {package['license']}; {package['repository']}")
        if not paths:
            authors = ", ".join(name.partition(" <")[0] for name in package["authors"])
            listed.append(f"    It ships no notice. Its authors: {authors or 'not named'}")
        for path in paths:
            text = "\n".join(line.rstrip() for line in path.read_text("utf-8").splitlines())
            text = texts.setdefault("".join(text.split()), text.strip("\n"))
            crates_with_text[text].append(name)
    parts = [f"{', '.join(names)}\n\n{text}\n" for text, names in crates_with_text.items()]
    return RULE.join([HEADING + "\n" + "\n".join(listed) + "\n", *parts])


if __name__ == "__main__":
    if sys.argv[1:] != ["--check"]:
        NOTICES.write_text(notices(), "utf-8", newline="\n")
    elif NOTICES.read_text("utf-8") != notices():
        sys.exit(f"{NOTICES.name} is out of date; run scripts/notices.py")
