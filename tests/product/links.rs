//! Links on the command line.

use crate::support::*;

fn a_link_draws_the_picture_of_its_scene_without_its_files(input: &str) {
    let folder = Folder::new();
    folder.run("export torus --depth 2 -o ring.stl");
    let link = folder.run(&format!("link {input} --site https://example.org/a/"));
    assert!(link.starts_with("https://example.org/a/#s=1.") && link.lines().count() == 1, "{link}");
    let linked = Folder::new().render(&format!("{} --size 160x120", link.trim()));
    assert!(linked.difference(&folder.render(&format!("{input} --size 160x120"))) < 0.01, "{input}");
}

cases! {
    a_link_draws_the_picture_of_its_scene_without_its_files:
    built_in("genus-two --look night --set camera.yaw=70"),
    fitted("ring.stl --fit 60 --preset gasket"),
    from_a_file("ring.stl --off 4"),
}

#[test]
fn the_site_comes_from_the_environment_and_must_be_an_address() {
    let folder = Folder::new();
    let link = succeed(folder.limitset("link koch").env("LIMITSET_SITE", "https://example.org/"));
    assert!(link.starts_with("https://example.org/#s=1."), "{link}");
    assert_eq!(folder.limitset("link koch --site example").output().unwrap().status.code(), Some(2));
}

#[test]
fn a_scene_that_is_too_large_for_a_link_says_what_to_do() {
    let folder = Folder::new();
    for depth in [4, 5, 6] {
        folder.run(&format!("export torus --depth {depth} -o dense.ply"));
        assert_refused(&mut folder.limitset("link dense.ply"), &["dense.ply", "a link", "fit a cage"]);
    }
}
