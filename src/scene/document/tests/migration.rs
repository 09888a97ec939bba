//! Scenes of version 1, in each way that TOML can spell them.

use super::*;

/// Each has a scene's text after its version, and that text once it has been saved.
const SPELLINGS: [(&str, &str); 6] = [
    (
        "[[object]] # one\n[object.mesh]\n# Its seams are open.\nfile = 'a.obj' # here\n\n# The end\n",
        "[[object]] # one\n[object.mesh]\n# Its seams are open.\nfile = 'a.obj' # here\nas_shown = false\nauto_crease = false\ntidy = false\n\n# The end\n",
    ),
    (
        "[[object]]\nmesh.file = 'a.GLB'\noff = 4\n",
        "[[object]]\nmesh.file = 'a.GLB'\nmesh.as_shown = false\nmesh.auto_crease = false\nmesh.tidy = false\noff = 4\n",
    ),
    (
        "[[object]]\nmesh = { file = 'a.3mf', tidy = true } # inches\n",
        "[[object]]\nmesh = { file = 'a.3mf', tidy = true, as_shown = false, auto_crease = false } # inches\n",
    ),
    (
        "[[object]]\nmesh = { file = 'a.gltf', as_shown = true, tidy = true }\n",
        "[[object]]\nmesh = { file = 'a.gltf', as_shown = true, tidy = true, alpha = false, auto_crease = false }\n",
    ),
    (
        "[[object]]\nstart = 'mesh'\nstart_file = 'a.glb'\n[object.affine]\nmaps = { scale = '1/2' }\n",
        "[[object]]\nstart = 'mesh'\nstart_file = 'a.glb'\nstart_as_shown = false\n[object.affine]\nmaps = { scale = '1/2' }\n",
    ),
    ("[[object]]\ncurve.points = [[0, 0], [1, 1]]\n", "[[object]]\ncurve.points = [[0, 0], [1, 1]]\n"),
];

#[test]
fn saving_writes_version_2_and_keeps_all_else_as_it_was_typed() {
    for (before, after) in SPELLINGS {
        let [old, new] =
            [(1, before), (2, after)].map(|(version, rest)| format!("# Mine\nversion = {version} # ok\n{rest}"));
        let scene = Scene::parse(&old).unwrap();
        assert_eq!(scene, Scene::parse(&new).unwrap(), "{old}");
        assert_eq!(scene.to_text(Path::new(""), Some(&old)).unwrap(), new);
    }
}

#[test]
fn objects_in_an_inline_list_or_alone_are_migrated_too() {
    let expected = Scene::parse(
        "version = 2\n[[object]]\nmesh = { file = 'a.glb', as_shown = false, auto_crease = false, tidy = false }",
    );
    for objects in ["object = [{ mesh = { file = 'a.glb' } }]", "object = { mesh.file = 'a.glb' }"] {
        assert_eq!(Scene::parse(&format!("version = 1\n{objects}")), expected, "{objects}");
    }
}
