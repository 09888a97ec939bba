"""Times videos with both renderers, and prints the table of docs/performance.md under "Motion".

Each row is `limitset bench --video` three times: on the GPU, on all of the processor, and on one thread of it.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROWS = (
    "genus-two",
    "genus-two --look studio",
    "genus-two --look studio --size 3840x2160",
    "glass-vase",
    "menger",
    "genus-two --animate wave",
    "genus-two --look studio --animate wave",
    "FITTED --animate wave",
    "DENSE",
    "DENSE --animate wave",
    "genus-two --animate dissolve",
    "genus-two --animate dive",
    "loop-gasket --animate dive",
    "icosahedron --animate endless",
    "menger --animate dive",
    "sponge-section",
)
HEADINGS = (
    "video",
    "GPU, ms",
    "processor, ms",
    "one thread, ms",
    "prepared, ms",
    "against one thread",
    "sent, kB",
    "held, MB",
    "passes",
)


@dataclass
class Timing:
    frame_ms: float
    prepare_ms: float
    bytes_per_frame: float
    mesh_bytes: int
    geometry_passes: int


def run(program: Path, *arguments: str) -> str:
    done = subprocess.run([program, *arguments], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(arguments)}: {done.stderr}")
    return done.stdout


def timed(program: Path, *arguments: str) -> Timing:
    fields = json.loads(run(program, "bench", "--video", "--json", *arguments))
    return Timing(**{name: fields[name] for name in Timing.__dataclass_fields__})


def write_torus(path: Path, rings: int, segments: int) -> None:
    """A bumpy torus of triangles, whose valences go from 4 to 8."""
    lines = []
    for ring in range(rings):
        for segment in range(segments):
            u, v = math.tau * ring / rings, math.tau * segment / segments
            radius = 0.4 + 0.03 * math.sin(9 * u) * math.sin(7 * v)
            across = 1 + radius * math.cos(v)
            lines.append(f"v {across * math.cos(u)} {radius * math.sin(v)} {across * math.sin(u)}")
            steps = ((0, 0), (0, 1), (1, 1), (1, 0))
            quad = [(ring + i) % rings * segments + (segment + j) % segments + 1 for i, j in steps]
            a, b, c, d = quad if (ring * ring + 3 * ring * segment + segment) % 7 < 3 else quad[1:] + quad[:1]
            lines += [f"f {a} {b} {c}", f"f {a} {c} {d}"]
    path.write_text("\n".join(sorted(lines, key=lambda line: line[0] == "f")))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other flags go to limitset bench --video.")
    parser.add_argument("program", type=Path, help="the limitset to run")
    parser.add_argument("--model", type=Path, help="the model to fit, in place of a torus")
    parser.add_argument("--mesh", type=Path, help="the dense mesh, in place of a torus of 70,000 triangles")
    parser.add_argument("--only", default="", help="time only the rows that contain this")
    given, flags = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as folder:
        torus, fitted = Path(folder, "torus.obj"), Path(folder, "fitted.toml")
        write_torus(torus, 280, 125)
        rows = [row for row in ROWS if given.only in row]
        if any("FITTED" in row for row in rows):
            model = str(given.model or torus)
            run(given.program, "export", model, "--fit", "auto", "--preset", "gasket", "-o", str(fitted))
        inputs = {"FITTED": str(fitted), "DENSE": str(given.mesh or torus)}
        print(f"| {' | '.join(HEADINGS)} |\n{'|---' * len(HEADINGS)}|", flush=True)
        for row in rows:
            words = [inputs.get(word, word) for word in row.split()] + flags
            gpu, processor, one_thread = (
                timed(given.program, *words, *renderer)
                for renderer in (("--renderer", "gpu"), ("--renderer", "cpu"), ("--renderer", "cpu", "--threads", "1"))
            )
            cells = (
                f"`{row}`",
                *(f"{timing.frame_ms:.1f}" for timing in (gpu, processor, one_thread)),
                f"{gpu.prepare_ms:.1f}",
                f"{gpu.prepare_ms / one_thread.frame_ms:.3f}",
                f"{gpu.bytes_per_frame / 1e3:.1f}",
                f"{gpu.mesh_bytes / 1e6:.1f}",
                str(gpu.geometry_passes),
            )
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
