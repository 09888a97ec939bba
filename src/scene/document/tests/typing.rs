//! What people type: shorthands, slips, and keys that do nothing.

use super::*;

const CURVE: &str = "[object.curve]\npoints = [[0, 0], [1, 1], [2, 0], [3, 1], [4, 0], [5, 1]]";

#[test]
fn shorthands_stand_for_what_they_abbreviate() {
    let short =
        with_object("name = '1/3'\noff = 2\ncurve = { basis = 'bezier', u = '1/4', points = [['-3/2', 0], [1, 1]] }");
    assert_eq!(
        short,
        with_object("name = '1/3'\noff = [2]\ncurve = { basis = 'bezier', u = [0.25], points = [[-1.5, 0], [1, 1]] }")
    );
    assert_eq!(
        with_object("affine.maps = [{ scale = [0.5, 0.25], rotation = 90, shift = [1, 0] }, { scale = '1/2' }]"),
        with_object(
            "affine.maps = [{ matrix = [[0, -0.25], [0.5, 0]], shift = [1, 0] }, { matrix = [[0.5, 0], [0, 0.5]], shift = [0, 0] }]"
        )
    );
    let typed =
        "version = 2\n[[object]]\noff = 2\n[object.curve]\nbasis = 'bezier'\nu = '1/3'\npoints = [[0, 0], [1, 1]]\n";
    assert_eq!(load(typed).unwrap().to_text(Path::new(""), Some(typed)).unwrap(), typed);
}

#[test]
fn a_slip_gets_its_own_line_and_its_cause() {
    let thirds = "matrices.points = [[0, 0], [1, 0], [0, 1]]\nmatrices.maps = [[[1, 0, 0], [0.333333, 0.333333, 0.333333], [0, 0, 1]]]";
    let cases = [
        (format!("version = 2\n[[object]]\n{thirds}"), "line 4", "write 0.333333 as \"1/3\""),
        (format!("version = 2\n{CURVE}\ndegree = 2\nknots = [0, 1]"), "line 5", "need 9 knots"),
        (format!("version = 2\n[[object]]\n{CURVE}\nu = 'half'"), "line 5", "expected a number"),
        ("version = 1\n[[object]]\nmesh.file = 'a.obj'\nmesh.qauds = true".into(), "line 4", "\"quads\""),
        (format!("version = 2\n[[object]]\n{CURVE}\n{CURVE}"), "line 5", "[[object]]"),
        (format!("version = 2\n[[object]]\n{CURVE}\noff = [1]"), "line 5", "[[object]]"),
        (format!("```toml\nversion = 2\n[[object]]\n{CURVE}\n```"), "line 1", "Markdown"),
        (
            format!("version = 2\n[[object]]\n{CURVE}\nbasis = 'four-point'\ntension = 1/16"),
            "line 6",
            "a fraction needs quotes",
        ),
        (format!("version = 2\n[[object]]\n{CURVE}\nbasis = 'four-point'\ntension = 0.6"), "line 6", "diverges"),
        (format!("version = 2\n[[object]]\n{CURVE}\ndegree = 2\nknots = [0, 1]"), "line 6", "need 9 knots"),
        (format!("version = 2\n[[object]]\n{CURVE}\n[look]\ncage = true\nweight = 99"), "line 7", "weight"),
    ];
    for (text, line, cause) in cases {
        let said = refusal(&text);
        assert!(said.starts_with(&format!("{line}:")) && said.contains(cause), "{said}\n{text}");
    }
}

#[test]
fn a_single_value_stands_for_a_list_under_every_key_that_takes_one() {
    let (two, three) = ("points = [[0, 0], [1, 1]]", "points = [[0, 0], [1, 1], [2, 0]]");
    let mesh = format!("[object.mesh]\n{three}\nfaces = [[0, 1, 2]]");
    for (table, key, value) in [
        ("[[object]]\nlattice = { rule = 'loop', outline = 'triangle' }".to_owned(), "off", "2"),
        (format!("[[object]]\ncurve = {{ {three} }}"), "region", "{ faces = 0, off = 1 }"),
        (format!("[[object]]\n[object.curve]\n{three}"), "pieces", "3"),
        (format!("[[object]]\n[object.curve]\n{three}"), "rules", "{ basis = 'chaikin' }"),
        (format!("[[object]]\n[object.aggregate]\n{three}"), "u", "0.4"),
        (format!("[[object]]\n[object.generator]\n{three}"), "segments", "'rotate'"),
        (format!("[[object]]\n[object.hoist]\n{three}"), "segments", "'rotate'"),
        (format!("[[object]]\n[object.interpolation]\n{two}"), "scales", "0.5"),
        ("[[object]]\n[object.affine]".into(), "maps", "{ scale = 0.5 }"),
        (format!("[[object]]\n[object.patches]\n{two}"), "nets", "{ degree = [1, 1], net = [0, 1, 0, 1] }"),
        (format!("[[object]]\n{mesh}"), "creases", "{ edge = [0, 1], sharpness = 2 }"),
        (format!("[[object]]\n{mesh}"), "corners", "{ point = 0, sharpness = 2 }"),
        (format!("[[object]]\n{mesh}"), "moved", "{ point = 0, to = [1, 2] }"),
        (format!("[[object]]\n{mesh}"), "holes", "0"),
        (format!("[[object]]\n{mesh}"), "vertex_weights", "{ valence = 3, weight = 0.5 }"),
        ("[timeline]".into(), "track", "{ animate = 'camera', keys = { time = 0, value = { yaw = 1 } } }"),
        (String::new(), "object", "{ lattice = { rule = 'loop', outline = 'triangle' } }"),
    ] {
        let parsed = |value: &str| Scene::parse(&format!("version = 2\n{table}\n{key} = {value}")).unwrap();
        assert_eq!(parsed(value), parsed(&format!("[{value}]")), "{key}");
    }
}

#[test]
fn a_scene_in_an_old_encoding_keeps_its_text_when_it_is_saved() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.toml");
    for (encoding, title, comment) in [
        (encoding_rs::SHIFT_JIS, "表の曲線", "これは制御点です"),
        (encoding_rs::GBK, "细分曲面", "这是控制点"),
        (encoding_rs::BIG5, "細分曲面", "這是控制點"),
        (encoding_rs::EUC_KR, "분할 곡면", "제어점입니다"),
        (encoding_rs::WINDOWS_1251, "Кривая Безье", "опорные точки"),
        (encoding_rs::WINDOWS_1252, "Courbe de Bézier", "points de contrôle"),
    ] {
        let text = format!("version = 2\ntitle = \"{title}\"\n[[object]]\n# {comment}\n{CURVE}\n");
        std::fs::write(&path, encoding.encode(&text).0).unwrap();
        let input = Input::open(&path).unwrap();
        assert_eq!(input.scene.title, title);
        assert!(input.warnings.sentences().concat().contains(encoding.name()), "{:?}", input.warnings);
        input.scene.save(&path, input.typed.as_deref()).unwrap();
        assert_eq!(std::fs::read_to_string(&path).unwrap(), text);
    }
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
        let warnings = snapshot(&with_object(&text)).warnings().sentences();
        assert!(warnings.len() == 1 && warnings[0].starts_with(&format!("{key} is ignored")), "{warnings:?}");
    }
    assert!(gallery::entries().flat_map(|entry| entry.scene().objects).all(|object| object.unused_keys().is_empty()));
}
