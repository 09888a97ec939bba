"""Draws built-in scenes with both renderers, in each look, and says how alike the pictures are.

The difference is the mean over the shape after a blur of 1 pixel, out of 255. Detail is the mean size of that blur
less one of 2.5, and the GPU's is given as a share of the processor's. The shape is wherever the processor's picture
is opaque. It exits with 1 if any picture is out of bounds.
"""

import argparse
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

LOOKS = ("paper", "studio", "night")
MOST_DIFFERENCE = 4.0
LEAST_DETAIL, MOST_DETAIL = 0.85, 1.15
# The ground's shadow takes less of a transparent picture than this.
OPAQUE = 200

Pixels = NDArray[np.float32]


@dataclass
class Pair:
    name: str
    processor: Image.Image
    gpu: Image.Image
    difference: float
    detail: float

    def is_alike(self) -> bool:
        return self.difference < MOST_DIFFERENCE and LEAST_DETAIL <= self.detail <= MOST_DETAIL

    def __str__(self) -> str:
        return f"{self.name:<36}{self.difference:5.2f}{self.detail:6.0%}{'' if self.is_alike() else '  OUT OF BOUNDS'}"


def blurred(image: Image.Image, sigma: float) -> Pixels:
    reach = int(np.ceil(3 * sigma))
    weights = np.exp(-((np.arange(-reach, reach + 1) / sigma) ** 2) / 2).astype(np.float32)
    pixels = np.pad(np.asarray(image.convert("RGB"), np.float32), ((reach, reach), (reach, reach), (0, 0)), "edge")
    for axis in (0, 1):
        pixels = np.lib.stride_tricks.sliding_window_view(pixels, len(weights), axis) @ (weights / weights.sum())
    return pixels


def render(program: Path, arguments: list[str]) -> Image.Image:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "a.png")
        done = subprocess.run([program, "render", *arguments, "-o", path], capture_output=True, text=True, check=False)
        if done.returncode != 0 or "took over" in done.stderr:
            sys.exit(f"{' '.join(arguments)}: {done.stderr}")
        return Image.open(path).copy()


def compare(program: Path, scene: str, look: str, flags: list[str]) -> Pair:
    arguments = [scene, "--look", look, *flags]
    processor, gpu = (render(program, [*arguments, "--renderer", name]) for name in ("cpu", "gpu"))
    shape = np.asarray(render(program, [*arguments, "--transparent"]).getchannel("A")) > OPAQUE
    fine = [blurred(image, 1.0) for image in (processor, gpu)]
    details = [
        np.abs(own - blurred(image, 2.5))[shape].mean() for own, image in zip(fine, (processor, gpu), strict=True)
    ]
    difference = np.abs(fine[0] - fine[1])[shape].mean()
    return Pair(f"{Path(scene).name} {look}", processor, gpu, float(difference), float(details[1] / details[0]))


def sheet(pairs: list[Pair]) -> Image.Image:
    """The processor's pictures on the left, and the GPU's on the right."""
    width, height = pairs[0].gpu.size
    page = Image.new("RGB", (2 * width, len(pairs) * height))
    for row, pair in enumerate(pairs):
        page.paste(pair.processor, (0, row * height))
        page.paste(pair.gpu, (width, row * height))
        ImageDraw.Draw(page).text((6, row * height + 4), str(pair), fill="#808080")
    return page


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other flags go to limitset render.")
    parser.add_argument("program", type=Path, help="the limitset to run")
    parser.add_argument("scenes", nargs="*", help="inputs, in place of the whole gallery")
    parser.add_argument("--size", default="976x620")
    parser.add_argument("--looks", default=",".join(LOOKS))
    parser.add_argument("--sheets", type=Path, help="a folder for the pictures side by side")
    given, flags = parser.parse_known_args()
    gallery = sorted(path.stem for path in (Path(__file__).parent.parent / "scenes").glob("*.toml"))
    differences, misses = [], 0
    for scene in given.scenes or gallery:
        pairs = [compare(given.program, scene, look, ["--size", given.size, *flags]) for look in given.looks.split(",")]
        print(*pairs, sep="\n", flush=True)
        differences += [pair.difference for pair in pairs]
        misses += sum(not pair.is_alike() for pair in pairs)
        if given.sheets:
            given.sheets.mkdir(parents=True, exist_ok=True)
            sheet(pairs).save(given.sheets / f"{Path(scene).stem}.png")
    print(f"{len(differences)} pairs, {misses} out of bounds")
    print(f"differences: median {np.median(differences):.2f}, most {max(differences):.2f}")
    sys.exit(misses > 0)


if __name__ == "__main__":
    main()
