//! Wavefront OBJ, with OpenSubdiv's `t` tags. Normals are skipped.

use super::content::{Interpretation, MeshFile, index};
use super::materials::{Materials, colour_of, full_channel};
use super::mtl::Library;
use super::text::{self, Line, Words};
use super::vertices::Vertices;
use crate::attractor::mesh::{Boundary, Corner, Crease};
use crate::base::{Colour, Result, Warning, bail, ensure, limits};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::path::Path;

const POLYPAINT: &str = "#MRGB ";

/// A line together with those that continue it after a `\`.
struct Statement<'a> {
    number: usize,
    text: Cow<'a, str>,
}

fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    // A name may have a `#` in it, so the statements that end in one keep their comments.
    let is_named = |line: &str| line.starts_with("usemtl") || line.starts_with("mtllib");
    let without_comment = move |(number, line)| {
        let line = str::trim_start(line);
        Line { number, text: line.split(if is_named(line) { '\0' } else { '#' }).next().unwrap_or_default().trim_end() }
    };
    let mut lines = (1..).zip(text.lines()).map(without_comment).filter(|line| !line.text.is_empty());
    std::iter::from_fn(move || {
        let line = lines.next()?;
        let mut text = Cow::from(line.text);
        // Only `v`, `f` and `t` are continued, since other statements may end in a Windows path.
        if text.ends_with('\\') && matches!(Words::new(line.text).next(), Some("v" | "f" | "t" | "v\\" | "f\\" | "t\\"))
        {
            let joined = text.to_mut();
            while joined.ends_with('\\') {
                joined.pop();
                joined.push(' ');
                joined.push_str(lines.next().map_or("", |next| next.text));
            }
        }
        Some(Statement { number: line.number, text })
    })
}

/// The materials and textures that the file names are beside its `path`.
pub fn parse(bytes: &[u8], path: &Path, interpretation: Interpretation) -> Result<MeshFile> {
    let (text, encoding) = text::read(bytes)?;
    let mut mesh = MeshFile::default();
    // A face or a tag may name a vertex that comes later.
    let mut totals = Totals { vertices: 0, faces: 0 };
    let mut has_colours = text.contains(POLYPAINT);
    for statement in statements(&text) {
        let mut words = Words::new(&statement.text);
        match words.next() {
            Some("v") => {
                // All vertices have a colour, or none has.
                has_colours |= totals.vertices == 0 && Iterator::count(words) >= 6;
                totals.vertices += 1;
            }
            Some("f") => totals.faces += 1,
            Some("usemtl") => has_colours = true,
            _ => {}
        }
    }
    limits::VERTICES.check(totals.vertices)?;
    limits::FACES.check(totals.faces)?;

    let mut vertices = Vertices::default();
    let mut face = Vec::new();
    for statement in statements(&text) {
        let line = Line { number: statement.number, text: &statement.text };
        line.parse(|words| {
            match words.next() {
                Some("v") => vertices.push(words.vertex()?.map_err(|fault| fault.at_line(line.number))),
                Some("f") => {
                    face.clear();
                    for word in words {
                        face.push(match text::whole(word.split('/').next().unwrap_or(word))? {
                            back @ ..0 => {
                                let seen = vertices.len();
                                ensure!(
                                    back.unsigned_abs() <= seen as u64,
                                    "there is no vertex {back}: only {seen} come before it"
                                );
                                (seen as i64 + back) as u32
                            }
                            number => index(number, 1, totals.vertices)?,
                        });
                    }
                    limits::VALENCE.check(face.len())?;
                    mesh.faces.push(face.iter().copied());
                }
                Some("t") => tag(words, &totals, &mut mesh)?,
                _ => {}
            }
            Ok(())
        })?;
    }
    let mesh = MeshFile { points: vertices.finish(&mesh.faces)?, ..mesh };
    Ok(if has_colours {
        with_colours(&text, Library::new(encoding), mesh, Materials::new(path, interpretation))
    } else {
        mesh
    })
}

/// Returns the colours of the vertices that ZBrush writes into comments: a mask, red, green and blue, in hexadecimal.
fn polypaint(text: &str) -> Vec<Colour> {
    let digits =
        text.lines().filter_map(|line| line.strip_prefix(POLYPAINT)).flat_map(|rest| rest.trim().as_bytes().chunks(8));
    digits.map_while(|digits| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok().map(Colour::hex)).collect()
}

/// A face takes its material's texture, or else its vertices' colours, or else its material's colour.
fn with_colours(text: &str, mut library: Library, mesh: MeshFile, mut materials: Materials) -> MeshFile {
    let (mut uvs, mut colours, painted) = (Vec::new(), Vec::new(), polypaint(text));
    for statement in statements(text) {
        let (keyword, rest) = text::first_word(&statement.text);
        let numbers = || Words::new(rest).map(|word| word.parse().unwrap_or(0.0)).collect::<SmallVec<[f64; 8]>>();
        match keyword {
            "mtllib" => library.add_files(rest, &mut materials),
            "vt" => uvs.push([0, 1].map(|axis| numbers().get(axis).copied().unwrap_or(0.0))),
            "v" => colours.push(numbers().get(3..).and_then(|rest| rest.first_chunk().copied())),
            _ => {}
        }
    }
    let full = full_channel(colours.iter().flatten());
    let (mut material, mut face, mut uvs_so_far) = (0, 0, 0);
    for statement in statements(text) {
        match text::first_word(&statement.text) {
            ("usemtl", name) => material = library.number_of(name, &mut materials),
            ("vt", _) => uvs_so_far += 1,
            ("f", corners) => {
                let uv = |word: &str| {
                    let number: i64 = word.split('/').nth(1)?.parse().ok()?;
                    let index = if number < 0 { uvs_so_far + number } else { number - 1 };
                    uvs.get(usize::try_from(index).ok()?).copied()
                };
                let (material, vertices) = (library.material(material), mesh.faces.face(face));
                let own: SmallVec<[[f64; 2]; 4]> =
                    Words::new(corners).map(uv).collect::<Option<_>>().unwrap_or_default();
                let (images, on_images) = material.images(&own, &mut materials);
                let textured = (0..vertices.len()).map(|corner| own.get(corner).map(&on_images));
                // A map says nothing of a face without uvs.
                if let Some(opacity) =
                    images.opacity.as_ref().filter(|opacity| opacity.map.is_none() || !own.is_empty())
                {
                    let uvs = textured.clone().map(|corner| corner.map_or([0.0; 2], |corner| corner.uv));
                    materials.cut_face(face, opacity, uvs.map(|[u, v]| [u, v, 1.0]));
                }
                let plain = |&vertex: &u32| {
                    let own = colours.get(vertex as usize).copied().flatten().map(|own| colour_of(own, full));
                    own.or(painted.get(vertex as usize).copied()).or(material.colour())
                };
                materials.colour_face(&mesh.faces, face, images.texture, textured, vertices.iter().map(plain));
                face += 1;
            }
            _ => {}
        }
    }
    materials.finish(mesh)
}

struct Totals {
    vertices: usize,
    faces: usize,
}

/// Reads a tag, which is written `t name ints/floats/strings …` with indices from 0.
fn tag(words: &mut Words, totals: &Totals, mesh: &mut MeshFile) -> Result<()> {
    let name = words.word("the tag's name")?;
    if !matches!(name, "crease" | "corner" | "hole" | "interpolateboundary") {
        let is_our_rule = name == "creasemethod" && words.last() == Some("normal");
        if !is_our_rule {
            mesh.warnings.push_of_file(Warning::UnknownTag(name.into()));
        }
        return Ok(());
    }
    let counts = words.word("the tag's counts")?.split('/').map(text::whole).collect::<Result<Vec<_>>>()?;
    let [wholes, numbers, ..] = counts[..] else { bail!("a tag's counts are written like 2/1/0") };
    let wholes = (0..wholes).map(|_| words.whole()).collect::<Result<Vec<_>>>()?;
    let numbers = (0..numbers).map(|_| words.number()).collect::<Result<Vec<_>>>()?;
    let vertex = |value: i64| index(value, 0, totals.vertices);
    // One sharpness serves all the elements of its line.
    let sharpness = |i: usize| match numbers.get(i).or(numbers.last()) {
        Some(&sharpness) if sharpness >= 0.0 => Ok(sharpness),
        _ => bail!("a {name} needs a sharpness of 0 or more"),
    };
    match name {
        "crease" => {
            ensure!(wholes.len().is_multiple_of(2), "a crease names its vertices in pairs");
            for (i, pair) in wholes.chunks(2).enumerate() {
                mesh.tags.creases.push(Crease { edge: [vertex(pair[0])?, vertex(pair[1])?], sharpness: sharpness(i)? });
            }
        }
        "corner" => {
            for (i, &point) in wholes.iter().enumerate() {
                mesh.tags.corners.push(Corner { point: vertex(point)?, sharpness: sharpness(i)? });
            }
        }
        "hole" => {
            for face in wholes {
                ensure!(
                    (0..totals.faces as i64).contains(&face),
                    "there is no face {face}: there are {}, counted from 0",
                    totals.faces
                );
                mesh.tags.holes.push(face as u32);
            }
        }
        _ => match wholes[..] {
            [1] => mesh.tags.boundary = Boundary::EdgeAndCorner,
            [2] => mesh.tags.boundary = Boundary::EdgeOnly,
            _ => mesh.warnings.push(Warning::UnknownBoundaryRule),
        },
    }
    Ok(())
}
