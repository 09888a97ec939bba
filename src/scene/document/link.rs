//! Scenes packed into the fragment of a URL.
//!
//! The fragment is `s=1.DATA`, where 1 is the version of this packing, and DATA is the text of a scene file in zlib and
//! URL-safe Base64. Links are saved scenes, so every version that was released must keep opening.

use super::input::Input;
use super::messages::nearest;
use super::{Scene, gallery};
use crate::base::{Error, Result, Warning, bail, ensure, limits};
use crate::scene::objects::Geometry;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::read::ZlibEncoder;
use flate2::{Compression, Decompress, FlushDecompress, Status};
use std::io::Read;
use std::path::Path;

const PREFIX: &str = "s=";
const VERSION: u32 = 1;
/// What a linked scene is called, in messages and as a file.
pub const NAME: &str = "link";
/// The address at which `scripts/web` serves the page.
const LOCAL_SITE: &str = "http://localhost:8080/";

/// The address of the page, as `LIMITSET_SITE` gives it now or gave it when the program was built.
pub fn usual_site() -> String {
    let built_in = option_env!("LIMITSET_SITE").filter(|site| !site.is_empty()).unwrap_or(LOCAL_SITE);
    std::env::var("LIMITSET_SITE").ok().filter(|site| !site.is_empty()).unwrap_or(built_in.into())
}

/// The fragment of an input's name, if that is a link.
pub fn fragment_of(name: &str) -> Option<&str> {
    name.split_once('#').filter(|(site, rest)| site.contains("://") || rest.starts_with(PREFIX)).map(|(_, rest)| rest)
}

pub struct Link {
    pub address: String,
    /// The warning that names the parts of the scene that did not fit.
    pub warning: Option<Warning>,
}

/// Returns the link to a scene. A scene that has files must set its up axis, since their format no longer implies it.
pub fn pack(scene: &Scene, site: &str) -> Result<Link> {
    let (mut scene, mut left_out) = (scene.clone(), Vec::new());
    let address = loop {
        match without_files(&scene).and_then(|own| address(&own, site)) {
            Ok(address) => break address,
            Err(cause) => left_out.push(leave_something_out(&mut scene).ok_or(cause)?),
        }
    };
    left_out.dedup();
    Ok(Link { address, warning: (!left_out.is_empty()).then_some(Warning::LeftOutOfLink(left_out)) })
}

/// Drops the meshes' colours, or else their finest level of detail. Returns what that was, in words.
fn leave_something_out(scene: &mut Scene) -> Option<&'static str> {
    let meshes = scene.objects.iter_mut().filter_map(|object| match &mut *object.geometry {
        Geometry::MeshObject(mesh) => Some(mesh),
        _ => None,
    });
    let mut meshes = Vec::from_iter(meshes);
    let mut had_colours = false;
    for mesh in &mut meshes {
        had_colours |= mesh.drop_colours();
    }
    if had_colours {
        return Some("the model's colours");
    }
    let finest = meshes.iter_mut().filter_map(|mesh| mesh.detail.as_mut()).max().filter(|levels| **levels > 0)?;
    *finest -= 1;
    Some("the finest detail")
}

fn address(scene: &Scene, site: &str) -> Result<String> {
    let text = scene.to_text(Path::new(""), None)?;
    limits::LINKED_BYTES.check(text.len())?;
    let fragment = fragment(&text)?;
    limits::LINK.check_growing(fragment.len())?;
    Ok(format!("{}#{fragment}", site.split('#').next().unwrap_or_default()))
}

fn fragment(text: &str) -> Result<String> {
    // No more is compressed than shows that the link would be too long.
    let mut packed = Vec::new();
    ZlibEncoder::new(text.as_bytes(), Compression::best()).take(limits::LINK.most).read_to_end(&mut packed)?;
    Ok(format!("{PREFIX}{VERSION}.{}", URL_SAFE_NO_PAD.encode(packed)))
}

fn without_files(scene: &Scene) -> Result<Scene> {
    let (mut scene, count) = (scene.clone(), scene.objects.len());
    for (index, object) in scene.objects.iter_mut().enumerate() {
        if let Geometry::MeshObject(mesh) = &mut *object.geometry {
            mesh.keep_only_its_cage();
        }
        if object.geometry.file().is_some() {
            object.geometry.embed_file()?;
        }
        let cause = match (object.geometry.file(), object.start.file()) {
            (Some(_), _) => "its mesh is too large for a link: fit a cage to it, or send the scene as a file",
            (_, Some(_)) => "a link cannot hold a start mesh: choose another start set, or send the scene as a file",
            (None, None) => continue,
        };
        return Err(Error::new(cause).about_object(index, count));
    }
    Ok(scene)
}

/// Opens a fragment: a packed scene, or the name of a built-in one.
pub fn open(fragment: &str) -> Result<Input> {
    let input = match fragment.strip_prefix(PREFIX) {
        Some(packed) => unpack(packed).and_then(|text| read(&text)).map(|scene| Input::new(scene, NAME, None)),
        None => built_in(fragment),
    };
    input.map_err(|error| error.in_file("The link"))
}

fn built_in(name: &str) -> Result<Input> {
    if let Some(entry) = gallery::find(name) {
        return Ok(Input::built_in(entry));
    }
    let start: String = name.chars().take(40).collect();
    match nearest(&start, gallery::entries().map(|entry| entry.name)) {
        Some(meant) => bail!("it names no built-in scene: did you mean \"{meant}\"?"),
        None => bail!("it holds no scene, and names none that is built in"),
    }
}

fn unpack(packed: &str) -> Result<String> {
    limits::LINK.check(PREFIX.len() + packed.len())?;
    let damaged = || Error::new("it is damaged or cut short: check that all of it was copied");
    let (version, data) = packed.split_once('.').ok_or_else(damaged)?;
    match version.parse::<u32>() {
        Ok(VERSION) => {}
        Ok(newer) if newer > VERSION => bail!("its version, {newer}, is newer than this limitset: upgrade limitset"),
        _ => return Err(damaged()),
    }
    // A link at the end of a sentence is often copied with the punctuation that follows it.
    let bytes = URL_SAFE_NO_PAD.decode(data.trim_end_matches(['.', ',', ';', ')', '>', ' '])).map_err(|_| damaged())?;
    let mut text = Vec::with_capacity(limits::LINKED_BYTES.most as usize + 1);
    let status = Decompress::new(true).decompress_vec(&bytes, &mut text, FlushDecompress::None);
    limits::LINKED_BYTES.check_growing(text.len())?;
    match status {
        Ok(Status::StreamEnd) => String::from_utf8(text).map_err(|_| damaged()),
        _ => Err(damaged()),
    }
}

/// Parses the scene of a link. A link comes from a stranger, so no file is ever read for it.
fn read(text: &str) -> Result<Scene> {
    let scene = Scene::parse(text)?;
    ensure!(scene.files().is_empty(), "it names a file, which a link may not");
    ensure!(!scene.objects.iter().any(|object| object.geometry.is_unfinished()), "it lacks the cage that it asks for");
    scene.check(Some(text))?;
    Ok(scene)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(fragment: &str) -> String {
        open(fragment).unwrap_err().to_string()
    }

    #[test]
    fn every_built_in_scene_comes_back_from_its_link() {
        for entry in gallery::entries() {
            let link = pack(&entry.scene(), "https://example.org/a/#old").unwrap().address;
            assert!(link.starts_with("https://example.org/a/#s=1."), "{link}");
            assert!(open(fragment_of(&link).unwrap()).unwrap().scene == entry.scene(), "{}", entry.name);
        }
    }

    #[test]
    fn no_cut_and_no_changed_letter_opens_another_scene() {
        let scene = gallery::find("koch").unwrap().scene();
        let whole = pack(&scene, "").unwrap().address.split_off(1);
        for place in "s=1.".len()..whole.len() {
            assert!(refusal(&whole[..place]).contains("damaged or cut short"), "{place}");
            let letter = if &whole[place..=place] == "A" { "B" } else { "A" };
            let changed = [&whole[..place], letter, &whole[place + 1..]].concat();
            assert!(open(&changed).map_or(true, |input| input.scene == scene), "{place}");
        }
        assert!(open(&format!("{whole}).")).unwrap().scene == scene);
    }

    #[test]
    fn a_link_is_refused_with_its_cause() {
        let object = |keys: &str| fragment(&format!("version = 2\n[[object]]\n{keys}")).unwrap();
        let triangle = "mesh.points = [[0, 0], [1, 0], [0, 1]]\nmesh.faces = [[0, 1, 2]]\n";
        for (fragment, cause) in [
            (object("mesh.file = \"Cargo.toml\""), "names a file"),
            (object("patches.file = \"https://example.org/a.bpt\""), "names a file"),
            (object("affine.file = \"a.ifs\""), "names a file"),
            (object(&format!("start = \"mesh\"\nstart_file = \"a.obj\"\n{triangle}")), "names a file"),
            (object(&format!("{triangle}mesh.fit = 100000")), "lacks the cage"),
            (object("colur = 1"), "line 3"),
            (fragment(&" ".repeat(9 << 20)).unwrap(), "bytes of scene in a link is past the limit"),
            (format!("s=1.{}", "A".repeat(70_000)), "characters in a link is past the limit"),
            ("s=2.AAAA".into(), "upgrade limitset"),
            ("s=".into(), "damaged"),
            ("tours".into(), "did you mean \"torus\""),
            ("../../a.obj".into(), "holds no scene"),
        ] {
            let said = refusal(&fragment);
            assert!(said.starts_with("The link: ") && said.contains(cause), "{said}");
        }
    }
}
