//! What people type: shorthands, slips, and keys that do nothing.

use super::*;

const CURVE: &str = "[object.curve]\npoints = [[0, 0], [1, 1], [2, 0], [3, 1], [4, 0], [5, 1]]";

fn objects(text: &str) -> Scene {
    load(&format!("version = 1\n[[object]]\n{text}")).unwrap()
}

fn refusal(text: &str) -> String {
    let evaluate =
        |scene| Evaluator::default().snapshot(&scene, 0.0).map(drop).map_err(|error| messages::locate(error, text));
    load(text).and_then(evaluate).unwrap_err().to_string()
}

#[test]
fn shorthands_stand_for_what_they_abbreviate() {
    let short =
        objects("name = '1/3'\noff = 2\ncurve = { basis = 'bezier', u = '1/4', points = [['-3/2', 0], [1, 1]] }");
    assert_eq!(
        short,
        objects("name = '1/3'\noff = [2]\ncurve = { basis = 'bezier', u = [0.25], points = [[-1.5, 0], [1, 1]] }")
    );
    assert_eq!(
        objects("affine.maps = [{ scale = [0.5, 0.25], rotation = 90, shift = [1, 0] }, { scale = '1/2' }]"),
        objects(
            "affine.maps = [{ matrix = [[0, -0.25], [0.5, 0]], shift = [1, 0] }, { matrix = [[0.5, 0], [0, 0.5]], shift = [0, 0] }]"
        )
    );
    let typed =
        "version = 1\n[[object]]\noff = 2\n[object.curve]\nbasis = 'bezier'\nu = '1/3'\npoints = [[0, 0], [1, 1]]\n";
    assert_eq!(load(typed).unwrap().to_text(Path::new(""), Some(typed)).unwrap(), typed);
}

#[test]
fn a_slip_gets_its_own_line_and_its_cause() {
    let thirds = "matrices.points = [[0, 0], [1, 0], [0, 1]]\nmatrices.maps = [[[1, 0, 0], [0.333333, 0.333333, 0.333333], [0, 0, 1]]]";
    let cases = [
        (format!("version = 1\n[[object]]\n{thirds}"), "line 4", "write 0.333333 as \"1/3\""),
        (format!("version = 1\n{CURVE}"), "line 2", "[[object]]"),
        (format!("version = 1\n[[object]]\n{CURVE}\n{CURVE}"), "line 5", "[[object]]"),
        (format!("version = 1\n[[object]]\n{CURVE}\noff = [1]"), "line 5", "[[object]]"),
        (format!("```toml\nversion = 1\n[[object]]\n{CURVE}\n```"), "line 1", "Markdown"),
        (
            format!("version = 1\n[[object]]\n{CURVE}\nbasis = 'four-point'\ntension = 1/16"),
            "line 6",
            "a fraction needs quotes",
        ),
        (format!("version = 1\n[[object]]\n{CURVE}\nbasis = 'four-point'\ntension = 0.6"), "line 6", "diverges"),
        (format!("version = 1\n[[object]]\n{CURVE}\ndegree = 2\nknots = [0, 1]"), "line 6", "need 9 knots"),
        (format!("version = 1\n[[object]]\n{CURVE}\n[look]\ncage = true\nweight = 99"), "line 7", "weight"),
    ];
    for (text, line, cause) in cases {
        let said = refusal(&text);
        assert!(said.starts_with(&format!("{line}:")) && said.contains(cause), "{said}\n{text}");
    }
}

#[test]
fn shift_jis_is_read_and_named() {
    let (folder, text) =
        (tempfile::tempdir().unwrap(), format!("version = 1\ntitle = \"表の曲線\"\n[[object]]\n{CURVE}"));
    std::fs::write(folder.path().join("a.toml"), encoding_rs::SHIFT_JIS.encode(&text).0).unwrap();
    let input = Input::open(&folder.path().join("a.toml")).unwrap();
    assert!(input.scene.title == "表の曲線" && input.warnings[0].to_string().contains("Shift-JIS"));
}

#[test]
fn a_key_that_does_nothing_gets_one_warning() {
    let cases = [
        (format!("{CURVE}\ntension = 0.1"), "tension"),
        (format!("{CURVE}\nbasis = 'chaikin'\ndegree = 3"), "degree"),
        (format!("{CURVE}\nbasis = 'bezier'\narity = 3\nu = 0.3"), "arity"),
        (format!("start_points = [[0, 0]]\n{CURVE}"), "start_points"),
        ("off = 1\nhoist.points = [[0, 0], [0.5, 0.2], [1, 0]]".into(), "off"),
        ("complex = { t = [0.5, 0.2], points = [[0, 0], [1, 0, 2]] }".into(), "z"),
        ("lattice = { rule = 'loop', outline = 'triangle', arity = 3 }".into(), "arity"),
    ];
    for (text, key) in cases {
        let warnings = snapshot(&objects(&text)).warnings().sentences();
        assert!(warnings.len() == 1 && warnings[0].starts_with(&format!("{key} is ignored")), "{warnings:?}");
    }
    assert!(gallery::entries().flat_map(|entry| entry.scene().objects).all(|object| object.unused_keys().is_empty()));
}
