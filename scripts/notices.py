"""Prints the licences of the crates that go into the program for a target, each text once."""

import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

# The last finds those of egui's fonts.
PATTERNS = ("LICEN[CS]E*", "[Ll]icen[cs]e*", "COPYING*", "NOTICE*", "fonts/*.txt")


def cargo(*arguments: str) -> str:
    return subprocess.run(
        ["cargo", *arguments, "--locked"], check=True, stdout=subprocess.PIPE, encoding="utf-8"
    ).stdout


def main(target: str) -> None:
    tree = cargo("tree", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {" ".join(line.split()[:2]) for line in tree.splitlines()}
    users: defaultdict[str, list[str]] = defaultdict(list)
    for package in json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", target))["packages"]:
        name = f"{package['name']} v{package['version']}"
        if name in linked:
            folder = Path(package["manifest_path"]).parent
            files = sorted({file for pattern in PATTERNS for file in folder.glob(pattern) if file.is_file()})
            texts = [file.read_text("utf-8", "replace").strip() for file in files]
            for text in texts or [f"{package['license']}: see {package['repository']}"]:
                users[text].append(name)
    # Variants of one licence then follow each other.
    for text, names in sorted(users.items(), key=lambda item: len(" ".join(item[0].split()))):
        sys.stdout.buffer.write(f"{'=' * 80}\n{', '.join(names)}\n\n{text}\n\n".encode())


if __name__ == "__main__":
    main(sys.argv[1])
