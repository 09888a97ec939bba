//! Limit points and normals against OpenSubdiv and OpenMesh, and other people's files.

use crate::plain_sqrt3;
use crate::support::*;

/// However much the peer drifts, no point may be further from it than this share of the diagonal.
const LOOSEST: f64 = 1e-4;

/// The positions agree both ways to 1e-10 of the diagonal, and any normals that the oracle gives to 0.1°.
#[track_caller]
fn assert_agrees(name: &str, ours: &Model, [points, normals]: &[Vec<Point>; 2]) {
    let miss = farthest(&ours.points, points).max(farthest(points, &ours.points)) / diagonal(points);
    assert!(miss < 1e-10, "{name}: {miss:e}");
    for (theirs, own) in nearest(points, &ours.points).into_iter().enumerate().take(normals.len()) {
        let angle = ours.normals[own].angle(&normals[theirs]).to_degrees();
        assert!(angle < 0.1, "{name}: the normal at {:?} is {angle}° off", points[theirs]);
    }
}

fn our_own_meshes_keep_the_oracles_values(mesh: &str, scheme: &str) {
    let folder = Folder::new();
    let expected = columns(&std::fs::read_to_string(own(&format!("tests/oracle/{mesh}.{scheme}.txt"))).unwrap());
    let depth = if scheme == "sqrt3" { 1 } else { 2 };
    let ours = folder
        .export(&format!("{} --scheme {scheme} --depth {depth}", word(&own(&format!("tests/oracle/{mesh}.obj")))));
    assert_agrees(mesh, &ours, &expected);
}

cases! {
    our_own_meshes_keep_the_oracles_values:
    house_catmull_clark("house", "catmull-clark"),
    creased_catmull_clark("creased", "catmull-clark"),
    gem_loop("gem", "loop"),
    sail_loop("sail", "loop"),
    gem_sqrt3("gem", "sqrt3"),
}

/// OpenMesh reads coordinates in single precision, so both programs get ones that it holds exactly.
fn in_single_precision(obj: &str) -> String {
    let single = |word: &str| word.parse::<f32>().map_or(word.into(), |x| f64::from(x).to_string());
    let lines = obj.lines().filter(|line| line.starts_with("v ") || line.starts_with("f "));
    lines.map(|line| line.split_whitespace().map(single).collect::<Vec<_>>().join(" ") + "\n").collect()
}

#[test]
fn butterfly_keeps_openmeshs_values_on_a_closed_and_an_open_mesh() {
    let (folder, text) = (Folder::new(), |name: &str| std::fs::read_to_string(own("tests/oracle").join(name)).unwrap());
    for mesh in ["gem", "sail"] {
        folder.write("mesh.obj", in_single_precision(&text(&format!("{mesh}.obj"))));
        let expected = columns(&text(&format!("{mesh}.butterfly.txt")));
        assert_agrees(mesh, &folder.export("mesh.obj --scheme butterfly --depth 2"), &expected);
    }
}

/// OpenMesh gives no normals. They come from plain subdivision, whose points are held against its own.
#[test]
fn sqrt3_normals_are_those_of_plain_subdivision() {
    let (folder, mesh) = (Folder::new(), own("tests/oracle/gem.obj"));
    let plain = plain_sqrt3::limit(&std::fs::read_to_string(&mesh).unwrap(), 2);
    let [peers, _] = columns(&std::fs::read_to_string(own("tests/oracle/gem.sqrt3.txt")).unwrap());
    assert!(farthest(&plain[0], &peers) < 1e-10 && plain[1].len() == peers.len());
    assert_agrees("gem", &folder.export(&format!("{} --scheme sqrt3 --depth 1", word(&mesh))), &plain);
}

#[derive(Clone, Copy, PartialEq)]
enum Comparison {
    OpenSubdiv,
    Sqrt3,
    OpenButterfly,
}

/// Holds a mesh against each peer that can take it, and returns the comparisons that were made.
fn compare_with_peers(name: &str, path: &std::path::Path) -> Vec<Comparison> {
    let folder = Folder::new();
    let text = String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
    let extra = (300_000 / text.lines().filter(|line| line.starts_with("f ")).count()).ilog(4) - 2;
    // The peer ignores other tags, and its limit is wrong until every crease has worn off. So
    // finite sharpness is lowered, in whole steps, to what the levels it can afford will wear off.
    let for_peer = |line: &str| match line.trim_end().rsplit_once(' ') {
        Some((tag, sharpness)) if tag.starts_with("t crease ") || tag.starts_with("t corner ") => {
            let sharpness: f64 = sharpness.parse().unwrap();
            format!(
                "{tag} {}\n",
                sharpness - if sharpness < 10.0 { (sharpness - f64::from(extra + 1)).ceil().max(0.0) } else { 0.0 }
            )
        }
        _ => {
            if line.starts_with("t ") {
                String::new()
            } else {
                format!("{line}\n")
            }
        }
    };
    folder.write("mesh.obj", text.lines().map(for_peer).collect::<String>());
    let info = folder.json("info mesh.obj --set mesh.tidy=false");
    if ["cut", "split", "flipped", "dropped"].iter().any(|repair| info["warnings"].to_string().contains(repair)) {
        return Vec::new();
    }
    let scheme = info["scheme"].as_str().unwrap();
    let peer = |program: &str, arguments: &str| {
        columns(&succeed(folder.command(shared(program).to_str().unwrap()).args(arguments.split(' '))))
    };
    let ours = folder.export("mesh.obj --depth 2 --set mesh.tidy=false");
    // Its limit is inexact at darts and valence 2. Two finer levels show where it has converged.
    let [coarse, fine] =
        [extra - 1, extra].map(|extra| peer("../peers/osd", &format!("limit mesh.obj {scheme} 2 {extra}")));
    let size = diagonal(&fine[0]);
    let drift = |i: usize| (coarse[0][i] - fine[0][i]).norm() / size;
    assert_eq!(ours.points.len(), fine[0].len(), "{name}");
    let sharp = text.contains("t crease ") || text.contains("t corner ");
    let mut uses = std::collections::HashMap::new();
    ours.faces.iter().for_each(|face| {
        (0..face.len()).for_each(|i| *uses.entry([face[i], face[(i + 1) % face.len()]]).or_insert(0) += 1)
    });
    let boundary: std::collections::HashSet<u32> =
        uses.keys().filter(|[a, b]| !uses.contains_key(&[*b, *a])).flatten().copied().collect();
    for (i, own) in nearest(&fine[0], &ours.points).into_iter().enumerate() {
        let miss = (ours.points[own] - fine[0][i]).norm() / size;
        assert!(
            miss < (1e-10 + 20.0 * drift(i)).min(LOOSEST),
            "{name}: {miss:e} at {:?}, where the peer drifts by {:e}",
            fine[0][i],
            drift(i)
        );
        // A smooth point is off the boundary, and has all the faces around it nearly in one plane.
        let around = || ours.faces.iter().filter(|face| face.contains(&(own as u32)));
        let on_crease =
            sharp && around().flatten().any(|&other| ours.normals[other as usize].angle(&fine[1][i]) > 0.15);
        if drift(i) < 1e-12 && !boundary.contains(&(own as u32)) && !on_crease && coarse[1][i].angle(&fine[1][i]) < 1e-5
        {
            let angle = ours.normals[own].angle(&fine[1][i]).to_degrees();
            assert!(angle < 0.1, "{name}: the normal at {:?} is {angle}° off", fine[0][i]);
        }
    }
    let mut compared = vec![Comparison::OpenSubdiv];
    if scheme != "loop" || name.contains("val2") {
        return compared;
    }
    folder.write("mesh.obj", in_single_precision(&text));
    let ours = folder.export("mesh.obj --depth 3 --scheme butterfly --set mesh.tidy=false");
    assert_agrees(name, &ours, &peer("../peers/butterfly", "mesh.obj 3"));
    if boundary.is_empty() {
        let ours = folder.export("mesh.obj --depth 2 --scheme sqrt3 --set mesh.tidy=false");
        assert_agrees(name, &ours, &peer("../peers/sqrt3", "mesh.obj 2"));
        assert_agrees(name, &ours, &plain_sqrt3::limit(&folder.text("mesh.obj"), 4));
        compared.push(Comparison::Sqrt3);
    } else {
        compared.push(Comparison::OpenButterfly);
    }
    compared
}

#[test]
#[ignore = "needs the shared data and peers"]
fn shared_meshes_agree_with_opensubdiv_and_openmesh() {
    let mut meshes = shared_files("meshes");
    meshes.retain(|(name, _)| name.ends_with(".obj"));
    let compared = check_each(&meshes, |name, path| compare_with_peers(name, path)).concat();
    let counts = [Comparison::OpenSubdiv, Comparison::Sqrt3, Comparison::OpenButterfly]
        .map(|wanted| compared.iter().filter(|&&made| made == wanted).count());
    assert!(counts[0] >= 38 && counts[1] >= 3 && counts[2] >= 3, "{counts:?}");
}

#[test]
#[ignore = "needs the shared data"]
fn every_shared_file_opens_under_every_scheme_or_has_no_faces() {
    check_each(&[shared_files("meshes"), shared_files("formats")].concat(), |name, path| {
        let folder = Folder::new();
        if name == "assimp_point_cloud.obj" {
            assert_refused(&mut folder.limitset(&format!("info {}", word(path))), &["no faces"]);
            return;
        }
        for scheme in SCHEMES {
            let model = folder.export(&format!("{} --scheme {scheme} --depth 1", word(path)));
            assert!(
                !model.faces.is_empty() && model.normals.iter().all(|normal| (normal.norm() - 1.0).abs() < 1e-6),
                "{name}, {scheme}"
            );
        }
        let picture = folder.render(&format!("{} --off 4 --size 96x72 --transparent", word(path)));
        assert!(picture.pixels.iter().any(|pixel| pixel[3] > 0), "{name}");
    });
}

#[test]
#[ignore = "needs the shared data"]
fn every_shared_affine_system_draws_a_picture() {
    check_each(&shared_affine_systems(), |name, (path, entry)| {
        let folder = Folder::new();
        let entry = entry.replace(' ', "~");
        let picture = folder.render(&format!("{} --entry {entry} --size 96x72 --transparent", word(path)));
        assert!(picture.pixels.iter().filter(|pixel| pixel[3] > 0).count() > 100, "{name}");
    });
}

#[test]
#[ignore = "needs the shared data"]
fn both_teapot_files_hold_one_teapot_with_sound_normals_at_the_lid() {
    let folder = Folder::new();
    let [bpt, newell] = ["bpt", "newell"]
        .map(|format| folder.export(&format!("{} --depth 3", word(&shared(&format!("patches/teapot.{format}"))))));
    assert!(farthest(&bpt.points, &newell.points).max(farthest(&newell.points, &bpt.points)) < 1e-5);
    let top = (0..bpt.points.len()).max_by(|&a, &b| bpt.points[a].z.total_cmp(&bpt.points[b].z)).unwrap();
    assert!(bpt.points[top].xy().norm() < 1e-12 && bpt.normals[top].z > 0.999_999, "{:?}", bpt.normals[top]);
}
