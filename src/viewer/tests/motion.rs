//! What is shown while things move.

use super::rig::Rig;
use crate::document::map_edit::MapEdit;
use crate::document::object_edit::ObjectEdit;
use crate::objects::Scope;
use crate::viewer::camera::Viewport;
use crate::viewer::streaming::{Chunk, FilmPicture, Mode};

fn at_rest(name: &'static str, has_gpu: bool) -> Rig {
    let mut rig = Rig::empty();
    rig.app.insert_resource(Mode { has_gpu, is_meshes_only: false });
    rig.open_built_in(name);
    come_to_rest(&mut rig);
    rig
}

fn come_to_rest(rig: &mut Rig) {
    rig.until(|rig| rig.get::<FilmPicture>().is_at_rest());
    rig.settle();
}

/// Turns the camera for one frame, and says whether the film then shows.
fn orbit_shows_the_film(rig: &mut Rig) -> bool {
    *rig.app.world_mut().resource_mut::<Viewport>().camera.yaw.as_mut().unwrap() += 5.0;
    rig.app.update();
    rig.get::<FilmPicture>().image().is_some()
}

#[test]
fn a_software_adapter_gets_drafts_and_no_meshes() {
    let mut rig = at_rest("quadratic", false);
    let before = rig.get::<FilmPicture>().serial();
    assert!(orbit_shows_the_film(&mut rig));
    come_to_rest(&mut rig);
    assert_eq!(rig.get::<FilmPicture>().serial(), before + 2, "a draft, and then the full picture");
    let world = rig.app.world_mut();
    assert_eq!(world.query::<&Chunk>().iter(world).count(), 0);
}

#[test]
fn a_gpu_orbits_its_meshes_only_while_they_show_everything() {
    let mut rig = at_rest("quadratic", true);
    assert!(!orbit_shows_the_film(&mut rig));
    come_to_rest(&mut rig);
    rig.send(rig.drag(0));
    rig.until(|rig| !rig.get::<FilmPicture>().is_at_rest());
    assert!(orbit_shows_the_film(&mut rig), "the meshes are of the old points");

    let mut rig = at_rest("torus", true);
    rig.act(rig.edit(0, ObjectEdit::Maps(Scope::Rest, MapEdit::Toggle(4))));
    come_to_rest(&mut rig);
    assert!(orbit_shows_the_film(&mut rig), "the fractal is past the budget");
}
