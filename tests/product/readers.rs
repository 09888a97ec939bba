//! Independent readers accept what is written: ffprobe, trimesh, and Python's XML parser.

use crate::support::*;

/// A Python that has trimesh. `scripts/test` makes one.
fn python(folder: &Folder, program: &str) -> String {
    let python = std::env::var("LIMITSET_TEST_PYTHON").unwrap_or_else(|_| "python3".into());
    succeed(folder.command(&python).args(["-c", program])).trim().into()
}

#[test]
fn ffprobe_counts_the_frames_of_each_video_format() {
    let folder = Folder::new();
    // Names that ffmpeg would take for an option or a protocol.
    for (name, expected) in [
        ("-y.mp4", "h264,66,50,yuv420p,10/1,12"),
        ("concat:a|b.webm", "vp9,66,50,yuv420p,10/1,12"),
        ("a%d.gif", "gif,65,49,bgra,10/1,12"),
    ] {
        folder.run(&format!("record torus --size 65x49 --seconds 1.2 --fps 10 -o {name}"));
        let entries = "stream=codec_name,width,height,pix_fmt,r_frame_rate,nb_read_frames";
        let probe = ["-v", "error", "-count_frames", "-show_entries", entries, "-of", "csv=p=0", "-i", "pipe:0"];
        assert_eq!(
            succeed(folder.command("ffprobe").args(probe).stdin(std::fs::File::open(folder.path(name)).unwrap()))
                .trim(),
            expected
        );
    }
    assert_eq!(folder.names(".").len(), 3);
}

#[test]
fn trimesh_finds_closed_meshes_and_solids_watertight() {
    let folder = Folder::new();
    let mut expected = Vec::new();
    for (number, (arguments, euler)) in [
        ("genus-two --off none --depth 1", -2),
        ("sqrt3-star --off none --depth 2", 2),
        ("sphere --off none --depth 2", 2),
        ("loop-hexagon --depth 3 --thickness 0.05", 2),
        ("bicubic-carpet --depth 2 --thickness 0.02", -16),
        ("loop-triangle --off 4 --depth 3 --thickness 0.02", 2 * 27),
    ]
    .into_iter()
    .enumerate()
    {
        for format in ["glb", "obj", "ply", "stl"] {
            folder.run(&format!("export {arguments} -o {number}.{format}"));
            expected.push(format!("{number}.{format} True {euler}"));
        }
    }
    let program = "import os, trimesh\nfor name in sorted(os.listdir('.')):\n    mesh = trimesh.load(name, force='mesh')\n    print(name, mesh.is_volume, mesh.euler_number)";
    assert_eq!(python(&folder, program).lines().collect::<Vec<_>>(), expected);
}

#[test]
fn a_thick_sphere_has_the_volume_of_a_shell_and_keeps_its_colours() {
    let folder = Folder::new();
    folder.run("export sphere --off none --depth 3 --thickness 0.2 -o shell.glb");
    let found = python(&folder, "import trimesh\nm = trimesh.load('shell.glb', force='mesh')\nprint(m.volume)");
    assert!(
        (found.parse::<f64>().unwrap() / (4.0 / 3.0 * std::f64::consts::PI * (1.331 - 0.729)) - 1.0).abs() < 0.005,
        "{found}"
    );
    folder.run("export bicubic --depth 2 -o patch.ply");
    assert_eq!(
        python(
            &folder,
            "import trimesh\nprint(len({tuple(c) for c in trimesh.load('patch.ply').visual.vertex_colors}))"
        ),
        "4"
    );
}

#[test]
fn a_title_stays_text_in_drawings() {
    let folder = Folder::new();
    let title = "</title><script>&é) show\n%%EOF";
    folder.write("a.toml", format!("version = 1\ntitle = {title:?}\n[[object]]\ndepth = 2\n[object.curve]\nbasis = \"bezier\"\npoints = [[0, 0], [1, 2], [2, 0]]"));
    folder.run("export a.toml -o a.svg");
    let program = "import xml.etree.ElementTree as x\nr = x.parse('a.svg').getroot()\nprint([e.tag.split('}')[1] for e in r.iter()], ascii(r[0].text), r[1][0].get('d'))";
    assert_eq!(
        python(&folder, program),
        r"['svg', 'title', 'g', 'path', 'path'] '</title><script>&\xe9) show%%EOF' M0.000000 0.000000L0.500000 0.750000L1.000000 1.000000"
    );
    folder.run("export a.toml -o a.eps");
    let eps = folder.text("a.eps");
    assert!(
        eps.is_ascii()
            && eps.matches("%%EOF").count() == 1
            && !eps.contains(") show")
            && eps.contains("0.500000 0.750000 l"),
        "{eps}"
    );
}
