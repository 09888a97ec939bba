//! The commands of `docs/tutorial.md`, run as they are printed and in their order.

use crate::support::*;

#[test]
fn the_tutorials_commands_work_and_draw_its_pictures() {
    let (folder, text) = (Folder::new(), std::fs::read_to_string(own("docs/tutorial.md")).unwrap());
    let mut printed = String::new();
    for arguments in text.lines().filter_map(|line| line.strip_prefix("limitset ")) {
        // A lone input would open a window.
        let call = if arguments.contains(' ') { arguments.replace('\'', "") } else { format!("info {arguments}") };
        printed += &folder.run(&call);
    }
    assert!(printed.contains("1.58496") && folder.read("lace.mp4").len() > 10_000, "{printed}");

    let pictures: Vec<&str> =
        text.split("](images/tutorial/").skip(1).filter_map(|rest| rest.split(')').next()).collect();
    assert!(pictures.len() >= 7);
    for name in pictures {
        let shown = Image::from_png(&std::fs::read(own(&format!("docs/images/tutorial/{name}"))).unwrap());
        let miss = Image::from_png(&folder.read(name)).difference(&shown);
        assert!(miss < 3.0, "{name} differs by {miss}: scripts/gallery draws it again");
    }
}
