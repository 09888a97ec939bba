//! Independent readers accept what is written: ffprobe, trimesh, Pillow, PrusaSlicer, rsvg, Ghostscript and Python's XML parser.

use crate::support::*;

fn python(folder: &Folder, program: &str) -> String {
    succeed(folder.python().args(["-c", program])).trim().into()
}

/// ffmpeg would take these names for an option, a protocol or a pattern.
fn ffprobe_counts_the_frames_of_each_video_format(name: &str, expected: &str) {
    let folder = Folder::new();
    folder.run(&format!("record torus --size 65x49 --seconds 1.2 --fps 10 -o {name}"));
    let entries = "stream=codec_name,width,height,pix_fmt,r_frame_rate,nb_read_frames";
    let probe = ["-v", "error", "-count_frames", "-show_entries", entries, "-of", "csv=p=0", "-i", "pipe:0"];
    assert_eq!(
        succeed(folder.command("ffprobe").args(probe).stdin(std::fs::File::open(folder.path(name)).unwrap())).trim(),
        expected
    );
    assert_eq!(folder.names("."), [name]);
}

cases! {
    ffprobe_counts_the_frames_of_each_video_format:
    mp4("-y.mp4", "h264,66,50,yuv420p,10/1,12"),
    webm("concat:a|b.webm", "vp9,66,50,yuv420p,10/1,12"),
    gif("a%d.gif", "gif,65,49,bgra,10/1,12"),
}

#[test]
fn webm_and_gif_are_transparent_and_mp4_says_that_it_is_not() {
    let (folder, call) = (Folder::new(), "record torus --transparent --seconds 0.3 --fps 10 --size 160x90 -o");
    let alpha = |image: Image| image.pixels.iter().map(|pixel| f64::from(pixel[3])).collect::<Vec<_>>();
    folder.run(&format!("{call} frames/"));
    let last = alpha(Image::from_png(&folder.read("frames/00002.png")));
    for (name, decoder) in [("a.webm", "libvpx-vp9"), ("a.gif", "gif")] {
        assert_eq!(folder.messages(&format!("{call} {name}")).find("warning"), None);
        let arguments = format!("-y -c:v {decoder} -i {name} -pix_fmt rgba -update 1 last.png");
        succeed(folder.command("ffmpeg").args(arguments.split(' ')));
        let decoded = alpha(Image::from_png(&folder.read("last.png")));
        let miss = decoded.iter().zip(&last).map(|(a, b)| (a - b).abs()).sum::<f64>() / last.len() as f64;
        assert!(decoded[0] <= 2.0 && miss < 4.0, "{name}: {miss}");
    }
    assert!(folder.messages(&format!("{call} a.mp4")).contains("an MP4 cannot be transparent"));
}

#[test]
fn pillow_opens_a_still_that_carries_megabytes_of_scene() {
    let folder = Folder::new();
    folder.run("export torus --off none --depth 5 -o large.ply");
    folder.run("render large.ply --size 64x48 -o a.png");
    let program = "from PIL import Image; a = Image.open('a.png'); a.load(); print(sum(map(len, a.text.values())))";
    assert!(python(&folder, program).parse::<usize>().unwrap() > 1 << 21);
    assert_eq!(folder.json("info a.png")["faces"], folder.json("info large.ply")["faces"]);
}

fn trimesh_finds_closed_meshes_and_solids_watertight(arguments: &str, euler: i32) {
    let folder = Folder::new();
    let mut expected = Vec::new();
    for format in ["glb", "obj", "ply", "stl"] {
        folder.run(&format!("export {arguments} -o a.{format}"));
        expected.push(format!("a.{format} True {euler}"));
    }
    let program = "import os, trimesh\nfor name in sorted(os.listdir('.')):\n    mesh = trimesh.load(name, force='mesh')\n    print(name, mesh.is_volume, mesh.euler_number)";
    assert_eq!(python(&folder, program).lines().collect::<Vec<_>>(), expected);
}

cases! {
    trimesh_finds_closed_meshes_and_solids_watertight:
    genus_two("genus-two --off none --depth 1", -2),
    sqrt3_star("sqrt3-star --off none --depth 2", 2),
    sphere("sphere --off none --depth 2", 2),
    thick_gasket("loop-triangle --off 4 --depth 3 --thickness 0.05", 2 * (1 - 13)),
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
        r"['svg', 'title', 'g', 'path', 'path'] '</title><script>&\xe9) show%%EOF' M16.3019 288.0000L152.1509 84.2264L288.0000 16.3019"
    );
    folder.run("export a.toml -o a.eps");
    let eps = folder.text("a.eps");
    assert!(
        eps.is_ascii()
            && eps.matches("%%EOF").count() == 1
            && !eps.contains(") show")
            && eps.contains("152.1509 220.0755 l"),
        "{eps}"
    );
}

#[test]
fn a_glb_stands_on_y_whatever_axis_is_up() {
    let folder = Folder::new();
    folder.write("a.obj", "v 1 1 1\nv 2 1 1\nv 1 3 1\nv 1 1 4\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n");
    for (axis, top) in [("x", "2.0"), ("y", "3.0"), ("z", "4.0")] {
        folder.run(&format!("export a.obj --up {axis} --crease-angle 1 --depth 0 -o a.glb"));
        assert_eq!(python(&folder, "import trimesh\nprint(round(trimesh.load('a.glb').bounds[1][1], 5))"), top);
    }
}

#[test]
fn drawings_look_the_same_at_any_size_offset_and_depth() {
    let folder = Folder::new();
    let ink = |input: &str| {
        let rsvg = ("svg", "rsvg-convert", "-b white -d 72 -p 72 -o a.png a.svg");
        let ghostscript = ("eps", "gs", "-q -dSAFER -dEPSCrop -dGraphicsAlphaBits=4 -sDEVICE=png16m -o a.png a.eps");
        [rsvg, ghostscript].map(|(format, reader, arguments)| {
            folder.run(&format!("export {input} -o a.{format}"));
            succeed(folder.command(reader).args(arguments.split(' ')));
            Vec::from_iter(
                Image::from_png(&folder.read("a.png"))
                    .pixels
                    .iter()
                    .map(|pixel| pixel[..3].iter().any(|&channel| channel < 200)),
            )
        })
    };
    let arch = |size: f64, offset: f64| {
        let points = [[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]].map(|point| point.map(|x| offset + size * x));
        folder.write("a.toml", format!("version = 1\n[[object]]\ncurve = {{ basis = 'bezier', points = {points:?} }}"));
        ink("a.toml")
    };
    let count = |marks: &[bool]| marks.iter().filter(|&&is_marked| is_marked).count();
    let usual = arch(1.0, 0.0);
    for (usual, other) in [arch(0.002, 0.0), arch(1.0, 5e6)].iter().flat_map(|other| usual.iter().zip(other)) {
        assert!(count(usual) > 500 && usual.iter().zip(other).filter(|(a, b)| a != b).count() < count(usual) / 50);
    }
    assert!(ink("koch --depth 10").iter().all(|marks| count(marks) > 2000));
}
