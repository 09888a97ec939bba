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
