//! Scenes, stills and links that a release saved must open, whole, for ever. Never edit the files in `tests/frozen`.
//!
//! A scene's `.xyz` has the vertices that the release exported at second 1, and its `.png` is the release's still then.

use crate::support::*;
use std::path::{Path, PathBuf};

/// The scenes of 6634473, and those that use the keys added up to 53b5a8f.
const FIRST: &str = "tests/frozen/v1";
const LATER: &str = "tests/frozen/v1-53b5a8f";

fn scenes(folder: &str) -> Vec<PathBuf> {
    let files = std::fs::read_dir(own(folder)).unwrap().map(|entry| entry.unwrap().path());
    let scenes: Vec<_> = files.filter(|path| path.extension().unwrap() == "toml").collect();
    assert_eq!(scenes.len(), 12);
    scenes
}

/// Each line of a list has the name of a scene, and its link.
fn links(list: &str) -> Vec<(String, String)> {
    let text = std::fs::read_to_string(own(list)).unwrap();
    text.lines().map(|line| line.split_once(' ').unwrap()).map(|(name, link)| (name.into(), link.into())).collect()
}

#[track_caller]
fn assert_has_the_geometry_of(scene: &Path, input: &str, folder: &Folder) {
    let [expected, _] = columns(&std::fs::read_to_string(scene.with_extension("xyz")).unwrap());
    let found = folder.export(&format!("{input} --time 1")).points;
    // A hoisted curve's points are only samples of it.
    let slack = if scene.ends_with("hoist.toml") { 0.03 } else { 1e-9 };
    let distance = farthest(&found, &expected).max(farthest(&expected, &found));
    assert!(distance <= slack * diagonal(&expected), "{}: {distance} from {input}", scene.display());
}

/// The exact pixels may change between releases, but a look, a camera or a model's colours may not be lost.
#[track_caller]
fn assert_has_the_picture_of(scene: &Path, input: &str, folder: &Folder) {
    let expected = Image::from_png(&std::fs::read(scene.with_extension("png")).unwrap());
    let difference = folder.render(&format!("{input} --time 1 --size 128x96")).difference(&expected);
    assert!(difference < 1.0, "{}: {difference} from {input}", scene.display());
}

#[test]
fn version_1_scenes_keep_their_geometry() {
    let folder = Folder::new();
    let mut types = std::collections::BTreeSet::new();
    for scene in [scenes(FIRST), scenes(LATER)].concat() {
        assert_has_the_geometry_of(&scene, &word(&scene), &folder);
        let objects = folder.json(&format!("info {}", word(&scene)))["objects"].clone();
        types.extend(objects.as_array().unwrap().iter().map(|object| object["type"].to_string()));
        folder.render(&format!("{} --size 64x48", word(&scene)));
    }
    assert_eq!(types.len(), 15);
}

#[test]
fn version_1_scenes_keep_their_pictures() {
    let folder = Folder::new();
    for scene in scenes(LATER) {
        assert_has_the_picture_of(&scene, &word(&scene), &folder);
    }
}

#[test]
fn version_1_stills_open_as_the_scenes_that_they_show() {
    let folder = Folder::new();
    for scene in scenes(LATER) {
        let still = word(&scene.with_extension("png"));
        assert_has_the_geometry_of(&scene, &still, &folder);
        assert_has_the_picture_of(&scene, &still, &folder);
    }
}

#[test]
fn version_1_links_open_the_scenes_that_they_were_made_of() {
    let (folder, first) = (Folder::new(), links("tests/frozen/links-v1.txt"));
    assert_eq!(first.len(), 12);
    for (name, link) in first {
        let [linked, saved] =
            [link, word(&own(FIRST).join(&name))].map(|input| folder.render(&format!("{input} --time 1 --size 96x72")));
        assert!(linked.difference(&saved) < 0.01, "{name}");
    }
    // A scene with a start mesh has no link.
    let later = links(&format!("{LATER}/links.txt"));
    assert_eq!(later.len(), 11);
    for (name, link) in later {
        let scene = own(LATER).join(name).with_extension("toml");
        assert_has_the_geometry_of(&scene, &link, &folder);
        assert_has_the_picture_of(&scene, &link, &folder);
    }
}
