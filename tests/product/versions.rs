//! Scene version 2, in which a file that a scene names is the file that is opened directly.

use crate::support::*;

const FILES: &str = "tests/frozen/v1-53b5a8f";

/// A scratch folder with a posed glTF, a 3MF in inches, an OBJ with torn seams, and the scenes that name them.
fn with_files() -> Folder {
    let folder = Folder::new();
    for name in ["posed.gltf", "inches.3mf", "torn.obj", "as-stored.toml", "start-mesh.toml"] {
        std::fs::copy(own(FILES).join(name), folder.path(name)).unwrap();
    }
    folder
}

#[test]
fn a_scene_that_names_a_file_has_the_shape_of_that_file_with_no_key() {
    let folder = with_files();
    for name in ["posed.gltf", "inches.3mf", "torn.obj"] {
        let [old, new] = [1, 2].map(|version| {
            folder.write("a.toml", format!("version = {version}\n[[object]]\nmesh.file = '{name}'"));
            folder.export("a.toml --depth 1 --set look.colouring=plain").points
        });
        let direct = folder.export(&format!("{name} --depth 1 --set look.colouring=plain")).points;
        assert!(new == direct && old != direct, "{name}");
        folder.run(&format!("export {name} -o saved.toml"));
        let saved = folder.text("saved.toml");
        assert!(
            saved.starts_with("version = 2\n") && !saved.contains("tidy") && !saved.contains("as_shown"),
            "{saved}"
        );
    }
}

#[test]
fn a_start_mesh_is_read_as_it_is_shown() {
    let folder = with_files();
    folder.write("new.toml", folder.text("start-mesh.toml").replace("version = 1", "version = 2"));
    // There are three maps. The file has a tetrahedron, and a second one that is hidden.
    assert_eq!(["start-mesh.toml", "new.toml"].map(|scene| folder.export(scene).faces.len()), [3 * 8, 3 * 4]);
}

#[test]
fn a_version_1_scene_is_saved_as_version_2_with_its_shape_and_its_comments() {
    let folder = with_files();
    for name in ["as-stored.toml", "start-mesh.toml"] {
        folder.run(&format!("export {name} -o saved.toml"));
        let (old, saved) = (folder.text(name), folder.text("saved.toml"));
        assert!(saved.contains("version = 2") && !saved.contains("version = 1"), "{saved}");
        assert!(old.lines().filter_map(|line| line.split_once('#')).all(|(_, comment)| saved.contains(comment)));
        assert!(folder.export("saved.toml").points == folder.export(name).points, "{name}");
    }
}
