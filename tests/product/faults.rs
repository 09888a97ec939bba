//! Bad input, limits, and writes that fail.

use crate::support::*;

#[test]
fn bad_input_gets_one_line_that_names_the_file_and_the_place() {
    let folder = Folder::new();
    let files = [
        ("nan.obj", TENT.replace("1.5", "NaN"), "line 5"),
        ("range.obj", TENT.replace("4 1 5", "4 1 7"), "line 10"),
        ("short.off", "OFF\n3 1 0\n0 0 0\n".into(), "vertex 2 of 3"),
        ("empty.stl", String::new(), "empty"),
        (
            "rows.toml",
            "version = 1\n\n[[object]]\nmatrices = { maps = [[[1, 0], [0.5, 0.6]]], points = [[0, 0], [1, 1]] }".into(),
            "line 4: row 2 of map 1 sums to 1.1",
        ),
        ("later.toml", "version = 7".into(), "version 7"),
        ("notes.txt", "hello".into(), "type is unknown"),
        ("fake.png", "hello".into(), "not a sound PNG"),
    ];
    for (name, content, place) in files {
        folder.write(name, content);
        assert_refused(&mut folder.limitset(&format!("render {name} -o out.png")), &[name, place]);
    }
    folder.write("lost.toml", "version = 1\n[[object]]\nmesh.file = \"gone.obj\"");
    assert_refused(&mut folder.limitset("info lost.toml"), &["gone.obj", "No such file"]);
    assert_refused(&mut folder.limitset("info torus --off 5"), &["no map 5", "1 to 4"]);
    assert_refused(&mut folder.limitset("export torus --off 1,2,3,4 --depth 99 -o a.ply"), &["limit"]);
    assert_refused(&mut folder.limitset("export torus -o a.svg"), &["curves and plane shapes"]);
    assert_refused(&mut folder.limitset("export torus -o nowhere/a.ply"), &["nowhere/a.ply", "no folder"]);
    assert!(!folder.path("out.png").exists());
}

#[test]
fn an_output_never_replaces_an_input() {
    let folder = Folder::new();
    let tent = TENT.replace("v 9 9 9\n", "");
    folder.write("tent.obj", &tent);
    folder.write("a.toml", "version = 1\n[[object]]\nmesh.file = \"tent.obj\"");
    for call in ["export tent.obj -o ./tent.obj", "export a.toml -o tent.obj"] {
        assert_refused(&mut folder.limitset(call), &["overwrite the input"]);
    }
    assert_eq!(folder.text("tent.obj"), tent);
}

#[test]
fn an_output_replaces_no_file_that_a_model_names_whether_it_is_read_or_not() {
    let (folder, picture) = (Folder::new(), crate::painted::png(2, |_, _| [1, 2, 3]));
    folder.write("a.obj", format!("mtllib a.mtl\nusemtl a\n{}", TENT.replace("v 9 9 9\n", "")));
    folder.write("a.mtl", "newmtl a\nbump -bm 2 bump.png\nmap_Ks shine.png\nnewmtl unused\nmap_Kd tile.<UDIM>.png");
    folder.run("export torus --depth 1 -o b.glb");
    let glb = folder.read("b.glb");
    let (json, binary) = glb[20..].split_at(u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize);
    let mut json: serde_json::Value = serde_json::from_slice(json).unwrap();
    (json["images"], json["buffers"][0]["uri"]) = (serde_json::json!([{"uri": "normal%20map.png"}]), "data.ply".into());
    folder.write("b.gltf", json.to_string());
    folder.write("data.ply", &binary[8..]);
    for (model, name) in
        [("a.obj", "bump.png"), ("a.obj", "shine.png"), ("a.obj", "tile.1012.png"), ("b.gltf", "normal~map.png")]
    {
        folder.write(&name.replace('~', " "), &picture);
        assert_refused(&mut folder.limitset(&format!("render {model} -o {name}")), &["overwrite the input"]);
    }
    assert_refused(&mut folder.limitset("export b.gltf -o data.ply"), &["overwrite the input"]);
}

#[cfg(unix)]
#[test]
fn a_symbolic_link_opens_and_saves_with_the_files_beside_the_real_one() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("real/deep")).unwrap();
    folder.write("real/deep/tent.obj", format!("mtllib tent.mtl\nusemtl red\n{TENT}"));
    folder.write("real/deep/tent.mtl", "newmtl red\nKd 1 0 0");
    folder.write("real/deep/a.toml", "version = 2\n[[object]]\nmesh.file = \"tent.obj\"");
    for name in ["a.toml", "tent.obj"] {
        std::os::unix::fs::symlink(format!("real/deep/{name}"), folder.path(&format!("link-{name}"))).unwrap();
    }
    assert!(!folder.messages("info link-tent.obj").contains("tent.mtl"));
    folder.run("info link-a.toml");
    folder.run("export real/deep/tent.obj -o link-a.toml");
    let points = folder.export("link-a.toml --depth 1").points;
    assert!(folder.path("link-a.toml").is_symlink() && folder.text("real/deep/a.toml").contains("file = \"tent.obj\""));
    assert_eq!(folder.export("real/deep/a.toml --depth 1").points, points);

    // A model may also lie beside the link.
    std::fs::rename(folder.path("real/deep/tent.obj"), folder.path("tent.obj")).unwrap();
    assert_eq!(folder.export("link-a.toml --depth 1").points, points);
}

#[cfg(target_os = "linux")]
mod under_a_shell {
    use super::*;
    use std::os::unix::fs::PermissionsExt;
    use std::process::Stdio;

    /// Draws an input at zooms of 30, 10⁶ and 10¹², each within 1.5 GB and a minute of processor time. Says which
    /// of the pictures show something.
    fn zoom_within_bounds(folder: &Folder, input: &str) -> [bool; 3] {
        ["30", "1e6", "1e12"].map(|zoom| {
            let arguments = format!("render {input} --zoom {zoom} --size 64x64 --transparent -o a.png");
            succeed(&mut limited(folder, "ulimit -d 1500000; ulimit -t 60", &arguments));
            Image::from_png(&folder.read("a.png")).pixels.iter().any(|pixel| pixel[3] > 0)
        })
    }

    #[test]
    fn every_built_in_scene_can_be_zoomed_within_bounds() {
        let listed = Folder::new().run("list");
        let names = listed.lines().map(|line| line.split(' ').next().unwrap());
        let scenes = Vec::from_iter(names.map(|name| (name.to_owned(), own(&format!("scenes/{name}.toml")))));
        check_each(&scenes, |name, path| {
            let folder = Folder::new();
            let scene: toml_edit::DocumentMut = std::fs::read_to_string(path).unwrap().parse().unwrap();
            let objects = scene["object"].as_array_of_tables().unwrap();
            let has_key = |key: &str| objects.iter().any(|object| object.contains_key(key));
            let towards_attractor = zoom_within_bounds(&folder, name);
            if !has_key("depth") {
                assert_eq!(towards_attractor, [true; 3]);
                return;
            }
            // What is drawn at a set depth need not touch the attractor, but it does hold its own vertices.
            let flags = if has_key("start") { " --as copies" } else { "" };
            let vertex = folder.export(&format!("{name}{flags}")).points[0];
            let input = format!("{name} --look-at={},{},{}", vertex.x, vertex.y, vertex.z);
            assert_eq!(zoom_within_bounds(&folder, &input), [true; 3], "{input}");
        });
    }

    #[test]
    #[ignore = "needs the shared data"]
    fn every_shared_affine_system_can_be_zoomed_within_bounds() {
        check_each(&shared_affine_systems(), |_, (path, entry)| {
            let input = format!("'{}' --entry '{entry}'", path.display());
            assert_eq!(zoom_within_bounds(&Folder::new(), &input), [true; 3], "{input}");
        });
    }

    #[test]
    fn the_unused_vertices_of_a_start_mesh_are_streamed_or_refused() {
        let folder = Folder::new();
        folder.write(
            "start.obj",
            (0..20_000).map(|i| format!("v {} {} {}\n", i % 7, i % 11, i % 13)).collect::<String>() + "f 1 2 9\n",
        );
        let maps = "{ scale = 0.5 }, { scale = 0.5, shift = [1, 0] }, { scale = 0.5, shift = [0, 1] }";
        folder.write(
            "a.toml",
            format!(
                "version = 1\n[[object]]\ndepth = 8\nstart = 'mesh'\nstart_file = 'start.obj'\naffine.maps = [{maps}]"
            ),
        );
        succeed(&mut limited(&folder, "ulimit -d 1500000", "export a.toml -o a.stl"));
        assert_eq!(folder.read("a.stl").len(), 84 + 50 * 6561);
        assert_refused(&mut limited(&folder, "ulimit -d 1500000", "export a.toml -o a.3mf"), &["held in memory"]);
    }

    #[test]
    fn a_full_disk_leaves_the_earlier_file() {
        let folder = Folder::new();
        for (name, call) in [
            ("a.ply", "export torus"),
            ("a.png", "render icosahedron"),
            ("a.gif", "record icosahedron --size 400x400 --seconds 0.4"),
        ] {
            folder.write(name, "earlier");
            assert_refused(
                &mut limited(&folder, "trap '' XFSZ; ulimit -f 8", &format!("{call} -o {name}")),
                &[name, "too large"],
            );
            assert_eq!(folder.text(name), "earlier");
        }
        assert_eq!(folder.names(".").len(), 3);
    }

    /// Returns a search path whose `ffmpeg` is this script.
    fn with_ffmpeg(folder: &Folder, script: &str) -> String {
        std::fs::create_dir_all(folder.path("bin")).unwrap();
        // A child writes it, so that no process forked by another test holds it open while it runs.
        succeed(folder.command("sh").args(["-c", "printf '#!/bin/sh\\n%s\\n' \"$0\" > bin/ffmpeg", script]));
        std::fs::set_permissions(folder.path("bin/ffmpeg"), std::fs::Permissions::from_mode(0o755)).unwrap();
        format!("{}:/usr/bin:/bin", folder.path("bin").display())
    }

    #[test]
    fn a_missing_or_dying_ffmpeg_leaves_the_earlier_file() {
        let folder = Folder::new();
        folder.write("a.mp4", "earlier");
        // This video would take hours if any frame came before the check.
        assert_refused(
            folder.limitset("record torus --seconds 3000 -o a.mp4").env("PATH", folder.path("none")),
            &["ffmpeg", ".gif"],
        );
        let path = with_ffmpeg(&folder, "head -c 1000 > /dev/null; echo out of cheese >&2; exit 3");
        assert_refused(
            folder.limitset("record torus --size 320x240 -o a.mp4").env("PATH", path),
            &["a.mp4", "out of cheese"],
        );
        assert_eq!((folder.text("a.mp4"), folder.names(".")), ("earlier".into(), vec!["a.mp4".into(), "bin".into()]));
    }

    #[test]
    fn ffmpeg_is_judged_by_its_exit_status_and_by_a_full_disk() {
        let folder = Folder::new();
        let record = |script: &str| {
            let mut command = folder.limitset("record torus --size 32x32 --seconds 0.1 -o a.mp4");
            command.env("PATH", with_ffmpeg(&folder, &format!("cat > /dev/null; {script}")));
            command
        };
        assert_refused(&mut record("echo Unknown encoder libx264 >&2; exit 1"), &["no libx264", ".webm"]);
        assert_refused(&mut record("echo No space left on device >&2"), &["No space left"]);
        succeed(&mut record("echo libfoo: no version information available >&2"));
        assert!(folder.path("a.mp4").exists());
    }

    #[test]
    fn a_name_has_one_recording_and_what_a_killed_one_leaves_is_cleared_away() {
        let (folder, short) = (Folder::new(), "record torus --size 64x48 --seconds 0.2 -o a.gif");
        let mut first = folder.limitset("record torus --seconds 3000 -o a.gif").stderr(Stdio::null()).spawn().unwrap();
        wait_until("it writes", || folder.names(".").iter().any(|name| name.ends_with(".part")));
        assert_refused(&mut folder.limitset(short), &["a.gif", "being written already"]);
        first.kill().unwrap();
        first.wait().unwrap();
        assert_eq!(folder.names(".").len(), 2);
        folder.run("render torus --size 64x48 -o b.png");
        assert_eq!(folder.names("."), ["b.png"]);
    }

    #[test]
    fn ctrl_c_leaves_the_earlier_file_and_no_child() {
        let folder = Folder::new();
        let path = with_ffmpeg(&folder, "echo $$ > bin/pid; exec cat > /dev/null");
        for (name, call) in [("a.mp4", "record torus --seconds 3000"), ("a.obj", "export torus --depth 12")] {
            folder.write(name, "earlier");
            let mut child =
                folder.limitset(&format!("{call} -o {name}")).env("PATH", &path).stderr(Stdio::null()).spawn().unwrap();
            wait_until("it writes", || folder.names(".")[0].ends_with(".part") && folder.path("bin/pid").exists());
            succeed(folder.command("sh").args(["-c", &format!("kill -INT {}", child.id())]));
            assert_eq!((child.wait().unwrap().code(), folder.text(name).as_str()), (Some(130), "earlier"));
        }
        assert_eq!(folder.names("."), ["a.mp4", "a.obj", "bin"]);
        assert!(!std::path::Path::new("/proc").join(folder.text("bin/pid").trim()).join("stat").exists());
    }
}
