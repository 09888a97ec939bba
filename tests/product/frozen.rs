//! Scenes of released versions must open, whole, for ever. Never edit the files in `tests/frozen`.

use crate::support::*;

#[test]
fn version_1_scenes_keep_their_geometry() {
    let folder = Folder::new();
    let files = std::fs::read_dir(own("tests/frozen/v1")).unwrap().map(|entry| entry.unwrap().path());
    let mut kinds = std::collections::BTreeSet::new();
    for scene in files.filter(|path| path.extension().unwrap() == "toml") {
        let [expected, _] = columns(&std::fs::read_to_string(scene.with_extension("xyz")).unwrap());
        let found = folder.export(&format!("{} --time 1", word(&scene))).points;
        let objects = folder.json(&format!("info {}", word(&scene)))["objects"].clone();
        kinds.extend(objects.as_array().unwrap().iter().map(|object| object["type"].to_string()));
        // A hoisted curve's points are only samples of it.
        let slack = if objects[0]["type"] == "hoist" { 0.03 } else { 1e-9 };
        assert!(
            farthest(&found, &expected).max(farthest(&expected, &found)) <= slack * diagonal(&expected),
            "{}",
            scene.display()
        );
        folder.render(&format!("{} --size 64x48", word(&scene)));
    }
    assert_eq!(kinds.len(), 12);
}

/// Each line has the name of a file of version 1, and its link.
#[test]
fn version_1_links_open_the_scenes_that_they_were_made_of() {
    let (folder, links) = (Folder::new(), std::fs::read_to_string(own("tests/frozen/links-v1.txt")).unwrap());
    assert_eq!(links.lines().count(), 12);
    for (name, link) in links.lines().map(|line| line.split_once(' ').unwrap()) {
        let [linked, saved] = [link.into(), word(&own(&format!("tests/frozen/v1/{name}")))]
            .map(|input: String| folder.render(&format!("{input} --time 1 --size 96x72")));
        assert!(linked.difference(&saved) < 0.01, "{name}");
    }
}
