//! The colours that each format gives a face, and textures as they come.

use super::builders::*;
use super::{in_utf16, mutated, parse_mesh, rounds};
use crate::base::Colour;
use crate::model::io::read::{self, Interpretation, MeshFile};
use crate::model::texturing::Bitmap;
use serde_json::json;

const RED: [u8; 3] = QUARTERS[0];
const GREEN: [u8; 3] = QUARTERS[1];
const BLUE: [u8; 3] = QUARTERS[2];
const YELLOW: [u8; 3] = QUARTERS[3];

/// Returns the colour at each corner of a face, with its texture applied.
#[track_caller]
pub fn shown(mesh: &MeshFile, face: usize) -> Vec<[u8; 3]> {
    let colours = mesh.colours.as_ref().unwrap_or_else(|| panic!("it has no colours: {:?}", mesh.warnings));
    let textures = colours.decoded_textures(&mesh.faces).unwrap();
    let texture = colours.texture_of(face).map(|own| &*textures[own]);
    mesh.faces.range(face).map(|corner| Colour::from_linear(colours.corner(corner).on(texture, 0.0)).0).collect()
}

/// Reads the first of some files that lie in one folder.
pub fn among(files: &[(&str, &[u8])]) -> MeshFile {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    read::mesh(&folder.path().join(files[0].0), Interpretation::AsShown).unwrap()
}

fn ply(head: &str, of_vertex: &str, of_face: &str, vertices: [&str; 3], face: &str) -> String {
    let [a, b, c] = vertices;
    format!(
        "ply\nformat ascii 1.0\n{head}element vertex 3\nproperty float x\nproperty float y\nproperty float z\n{of_vertex}\
         element face 1\nproperty list uchar int vertex_indices\n{of_face}end_header\n0 0 0 {a}\n1 0 0 {b}\n0 1 0 {c}\n3 0 1 2 {face}\n"
    )
}

fn channels(of: &str, prefix: &str) -> String {
    ["red", "green", "blue"].map(|name| format!("property {of} {prefix}{name}\n")).concat()
}

#[test]
fn text_formats_colour_their_vertices_or_their_faces() {
    let (bytes, shares) = (["255 0 0", "0 255 0", "0 0 255"], ["1 0 0", "0 1 0", "0 0 1"]);
    for (format, text, expected) in [
        ("ply", ply("", &channels("uchar", ""), "", bytes, ""), [RED, GREEN, BLUE]),
        ("ply", ply("", &channels("float", "diffuse_"), "", shares, ""), [RED, GREEN, BLUE]),
        ("ply", ply("", &channels("ushort", ""), "", ["65535 0 0"; 3], ""), [RED; 3]),
        ("ply", ply("", &channels("uchar", ""), &channels("uchar", ""), ["9 9 9"; 3], "255 255 0"), [YELLOW; 3]),
        (
            "off",
            "COFF\n3 1 0\n0 0 0 255 0 0 255\n1 0 0 0 255 0 255\n0 1 0 0 0 255 255\n3 0 1 2\n".into(),
            [RED, GREEN, BLUE],
        ),
        ("off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2 1.0 1.0 0.0\n".into(), [YELLOW; 3]),
        ("obj", "v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nf 1 2 3\n".into(), [RED, GREEN, BLUE]),
    ] {
        assert_eq!(shown(&parse_mesh(format, text.as_bytes()).unwrap(), 0), expected, "{text}");
    }
    let grey = ply("", &channels("uchar", ""), "", ["200 205 220"; 3], "");
    assert_eq!(parse_mesh("ply", grey.as_bytes()).unwrap().colours, None);
}

const OBJ: &[u8] = b"mtllib My Paints.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt .25 .75\nvt .75 .75\nvt .25 .25\n\
    usemtl plain yellow\nf 1 2 3\nusemtl picture\nf 1/1 2/-2 3/3\n";

fn with_texture(map: &str, name: &str, image: &[u8]) -> MeshFile {
    let library = format!("newmtl plain yellow\nKd 1 1 0\nnewmtl picture\nKd 0 1 0\nmap_Kd {map}\n");
    among(&[("a.obj", OBJ), ("my paints.MTL", library.as_bytes()), (name, image)])
}

#[test]
fn a_material_in_two_files_has_what_either_says() {
    let model = str::from_utf8(OBJ).unwrap().replace("My Paints.mtl", "a.mtl b.mtl");
    let (a, b) = (
        b"newmtl plain yellow\nKd 1 1 0\nnewmtl picture\nmap_Kd a.png\n",
        b"newmtl plain yellow\nnewmtl picture\nKd 0 1 0\n",
    );
    let mesh = among(&[("a.obj", model.as_bytes()), ("a.mtl", a), ("b.mtl", b), ("a.png", &quartered_png())]);
    assert_eq!([shown(&mesh, 0), shown(&mesh, 1)], [[YELLOW; 3], [RED, GREEN, BLUE]]);
}

#[test]
fn materials_and_textures_are_found_by_names_in_old_encodings() {
    for (encoding, material, texture) in [
        (encoding_rs::GBK, "材质", "木头纹理.png"),
        (encoding_rs::WINDOWS_1251, "Материал", "текстура дерева.png"),
        (encoding_rs::WINDOWS_1251, "я", "текстура дерева.png"),
        (encoding_rs::SHIFT_JIS, "マテリアル", "木のテクスチャ.png"),
        (encoding_rs::WINDOWS_1252, "matériau", "chêne.png"),
    ] {
        let model = str::from_utf8(OBJ).unwrap().replace("picture", material);
        let library = format!("newmtl {material}\nmap_Kd {texture}\n");
        let [model, library] = [&model, &library].map(|text| encoding.encode(text).0);
        let mesh = among(&[("a.obj", &model), ("My Paints.mtl", &library), (texture, &quartered_png())]);
        assert_eq!(shown(&mesh, 1), [RED, GREEN, BLUE], "{material} in {}", encoding.name());
    }
}

#[test]
fn a_texture_is_found_in_any_letter_case_and_under_any_path_of_its_author() {
    for (map, name) in [
        ("a b.png", "a b.png"),
        ("Maps\\Skin.PNG", "maps/skin.png"),
        ("-bm 1 -clamp on C:\\Users\\someone\\skin.png", "skin.png"),
        ("wall#2.png", "wall#2.png"),
        ("a.png -bm 0.5 # from the scan", "a.png"),
        ("a.png #old", "a.png"),
        ("https://example.org/skin.jpg", "Textures/Skin.jpg"),
    ] {
        let mesh = with_texture(map, name, &quartered_png());
        assert_eq!([shown(&mesh, 0), shown(&mesh, 1)], [[YELLOW; 3], [RED, GREEN, BLUE]], "{map}");
        assert!(mesh.warnings.is_empty() && mesh.companions.len() == 2, "{map}");
    }
    assert_eq!(shown(&with_texture("-o 1.5 0 0 -s 1 1 1 a.png", "a.png", &quartered_png()), 1), [GREEN, RED, YELLOW]);
    assert_eq!(shown(&with_texture("a b.png -o 0.5 0 0", "a b.png", &quartered_png()), 1), [GREEN, RED, YELLOW]);
    let uvs = "property list uchar float texcoord\n";
    let text = ply("comment TextureFile a b.png\n", "", uvs, [""; 3], "6 .25 .75 .75 .75 .25 .25");
    assert_eq!(shown(&among(&[("a.ply", text.as_bytes()), ("A B.png", &quartered_png())]), 0), [RED, GREEN, BLUE]);
    let text = text.replace("a b.png", "<this>_A.png");
    assert_eq!(
        shown(&among(&[("wall.ply", text.as_bytes()), ("wall_A.png", &quartered_png())]), 0),
        [RED, GREEN, BLUE]
    );
}

fn obj_with(from: &str, to: &str) -> Vec<u8> {
    str::from_utf8(OBJ).unwrap().replace(from, to).into()
}

fn plain_png(colour: [u8; 3]) -> Vec<u8> {
    encoded(image::RgbImage::from_pixel(2, 2, colour.into()), image::ImageFormat::Png)
}

#[test]
fn a_texture_is_looked_for_from_its_own_mtl_file() {
    let model = obj_with("My Paints.mtl", "old paints/one.mtl My Paints.mtl");
    let mesh = among(&[
        ("a.obj", &model),
        ("old paints/one.mtl", b"newmtl picture\nmap_Kd t.png\n"),
        ("My Paints.mtl", b"newmtl plain yellow\nKd 1 1 0\n"),
        ("old paints/t.png", &quartered_png()),
        ("t.png", &plain_png(YELLOW)),
    ]);
    assert_eq!([shown(&mesh, 0), shown(&mesh, 1)], [[YELLOW; 3], [RED, GREEN, BLUE]]);
}

#[test]
fn each_square_of_uvs_has_its_own_tile() {
    let model =
        b"mtllib a.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nvt 2 0\nvt 2 1\nvt 0 2\nvt 1 2\n\
        f 1/1 2/2 3/3\nf 1/2 2/4 3/5\nf 1/3 2/7 3/6\n";
    let [red, green, blue] = [RED, GREEN, BLUE].map(plain_png);
    for (token, [a, b, c]) in [("<UDIM>", ["1001", "1002", "1011"]), ("<UVTILE>", ["u1_v1", "u2_v1", "u1_v2"])] {
        let library = format!("newmtl m\nmap_Kd {token}\n");
        let mesh = among(&[("a.obj", model), ("a.mtl", library.as_bytes()), (a, &red), (b, &green), (c, &blue)]);
        assert_eq!([0, 1, 2].map(|face| shown(&mesh, face)), [[RED; 3], [GREEN; 3], [BLUE; 3]], "{token}");
    }
}

#[test]
fn an_obj_file_has_the_colours_that_its_writer_meant() {
    let model = obj_with("plain yellow", "Material #25").into_iter().chain(*b"usemtl Material #26 # blue\nf 1 2 3\n");
    let model: Vec<u8> = model.collect();
    let read = |library: &str| among(&[("a.obj", &model), ("My Paints.mtl", library.as_bytes())]);
    let mesh =
        read("newmtl Material #25\nKd 1 0 0 # red\nnewmtl Material #26\nKd 0 0 1\nnewmtl picture #grey\nKd 0.2\n");
    assert_eq!([0, 1, 2].map(|face| shown(&mesh, face)[0]), [RED, [51; 3], BLUE]);
    assert!(mesh.warnings.is_empty());
    let mesh = read("# Blender 4.2.0 MTL File: 'None'\nnewmtl Material #25\nKd 1 0.215861 0\nnewmtl picture\n");
    assert_eq!(shown(&mesh, 0)[0], [255, 128, 0]);
    assert_eq!(mesh.warnings.sentences(), ["no MTL file has the material \"Material #26\""]);
    let painted = b"v 0 0 0\nv 1 0 0\nv 0 1 0\n#MRGB ffff00000000ff00\n#MRGB ff0000ff\nf 1 2 3\n";
    assert_eq!(shown(&parse_mesh("obj", painted).unwrap(), 0), [RED, GREEN, BLUE]);
}

#[test]
fn linear_light_is_encoded_and_a_large_image_is_scaled_down() {
    let grey = encoded(image::Rgb32FImage::from_pixel(1, 1, [0.215_861; 3].into()), image::ImageFormat::OpenExr);
    assert_eq!(Bitmap::decode(&grey, 1).unwrap().pixels, [[128, 128, 128, 255]]);
    let wide = image::RgbImage::from_fn(20_000, 8, |x, y| QUARTERS[(y / 4 * 2 + x / 10_000) as usize].into());
    let wide = encoded(wide, image::ImageFormat::Png);
    assert_eq!(Bitmap::decode(&wide, usize::MAX).map(|own| [own.width, own.height]).unwrap(), [5000, 2]);
    assert_eq!(shown(&with_texture("a.png", "a.png", &wide), 1), [RED, GREEN, BLUE]);
    assert_eq!(Bitmap::decode(&quartered_png(), 4).unwrap().pixels, QUARTERS.map(|[r, g, b]| [r, g, b, 255]));
}

#[test]
fn a_gltf_material_that_only_shines_has_the_colour_of_its_light() {
    let mut file = Gltf::cube();
    file.primitive()["material"] = 0.into();
    for (base, expected) in [([0.0, 0.0, 0.0, 1.0], GREEN), ([1.0; 4], GREEN), ([1.0, 0.0, 0.0, 1.0], RED)] {
        file.document["materials"] =
            json!([{"pbrMetallicRoughness": {"baseColorFactor": base}, "emissiveFactor": [0, 1, 0]}]);
        assert_eq!(shown(&file.read(), 0), [expected; 3]);
    }
    file.primitive()["attributes"]["TEXCOORD_0"] = file.floats("VEC2", &[0.75; 16]).into();
    file.document["images"] = json!([{"bufferView": file.view(&quartered_png())}]);
    file.document["textures"] = json!([{"source": 0}]);
    file.document["materials"] = json!([{"emissiveTexture": {"index": 0}, "emissiveFactor": [1, 1, 1]}]);
    assert_eq!(shown(&file.read(), 0), [YELLOW; 3]);
}

fn project(objects: &str, settings: &[(&str, &str)]) -> MeshFile {
    let model = format!(r#"<model><resources>{objects}</resources><build><item objectid="9"/></build></model>"#);
    let parts =
        settings.iter().map(|(name, text)| (*name, text.as_bytes())).chain([("3D/3dmodel.model", model.as_bytes())]);
    parse_mesh("3mf", &zipped(&Vec::from_iter(parts))).unwrap()
}

const BAMBU_FILAMENTS: (&str, &str) =
    ("Metadata/project_settings.config", r##"{"filament_colour": ["#FF0000", "#00FF00", "#0000FF", "#FFFF00FF"]}"##);

#[test]
fn a_slicers_paint_has_the_colours_of_its_filaments() {
    let painted = |paint: &str| {
        project(&format!(r#"<object id="9">{}</object>"#, cubes_xml(&[[0.0, 1.0]], paint)), &[BAMBU_FILAMENTS])
    };
    for (paint, expected) in [
        ("", [RED; 3]),
        (r#"paint_color="8""#, [GREEN; 3]),
        (r#"slic3rpe:mmu_segmentation="1C""#, [YELLOW; 3]),
        // It is split in four. Its corners have filaments 2, none and 3, and its middle has 4.
        (r#"paint_color="800C1C3""#, [GREEN, RED, BLUE]),
    ] {
        assert_eq!(shown(&painted(paint), 7), expected, "{paint}");
    }
}

#[test]
fn the_parts_of_a_project_have_the_colours_of_their_filaments() {
    let (one, two) = (cubes_xml(&[[0.0, 1.0]], ""), cubes_xml(&[[0.0, 1.0], [2.0, 1.0]], ""));
    let extruder = |number: u32| format!(r#"<metadata key="extruder" value="{number}"/>"#);
    let volumes = format!(
        r#"<config><object id="9">{}<volume firstid="0" lastid="11">{}</volume><volume firstid="12" lastid="23">{}</volume></object></config>"#,
        extruder(2),
        extruder(0),
        extruder(3)
    );
    let colours = "; extruder_colour = \"\";#00FF00;\"\"\n; filament_colour = #FF0000;#FF0000;#0000FF\n";
    let settings = [("Metadata/Slic3r_PE_model.config", &volumes[..]), ("Metadata/Slic3r_PE.config", colours)];
    let prusa = project(&format!(r#"<object id="9">{two}</object>"#), &settings);
    let parts = format!(
        r#"<config><object id="9">{}<part id="1"/><part id="2">{}</part></object></config>"#,
        extruder(2),
        extruder(3)
    );
    let objects = format!(
        r#"<object id="1">{one}</object><object id="2">{one}</object>
        <object id="9"><components><component objectid="1"/><component objectid="2"/></components></object>"#
    );
    let bambu = project(&objects, &[("Metadata/model_settings.config", &parts), BAMBU_FILAMENTS]);
    for mesh in [prusa, bambu] {
        assert_eq!([shown(&mesh, 0), shown(&mesh, 23)], [[GREEN; 3], [BLUE; 3]]);
    }
}

fn in_each_format() -> Vec<Vec<u8>> {
    use image::ImageFormat::{Bmp, Jpeg, OpenExr, Png, Tga, Tiff, WebP};
    let (image, mut jpeg) = (image::load_from_memory(&quartered_png()).unwrap(), Vec::new());
    jpeg_encoder::Encoder::new(&mut jpeg, 100).encode(image.as_bytes(), 8, 8, jpeg_encoder::ColorType::Rgb).unwrap();
    let in_format = |format| match format {
        Jpeg => jpeg.clone(),
        OpenExr => encoded(image.to_rgb32f(), format),
        _ => encoded(image.clone(), format),
    };
    [Png, Jpeg, WebP, Tga, Bmp, Tiff, OpenExr].map(in_format).into()
}

#[test]
fn an_image_that_is_missing_or_damaged_is_a_warning() {
    for image in in_each_format() {
        let found = shown(&with_texture("a.png", "a.png", &image), 1);
        assert!(found.as_flattened().iter().zip([RED, GREEN, BLUE].as_flattened()).all(|(a, b)| a.abs_diff(*b) < 6));
    }
    for (name, image, cause) in [
        ("b.png", &quartered_png()[..], "there is no such file beside the model"),
        ("a.png", &quartered_png()[..50], "the image is damaged"),
        ("a.png", b"no picture at all, but words", "only PNG, JPEG, WebP, TGA"),
    ] {
        let mesh = with_texture("a.png", name, image);
        assert!(
            mesh.warnings.sentences().concat().starts_with(&format!("the texture \"a.png\" is left out: {cause}")),
            "{:?}",
            mesh.warnings
        );
        assert_eq!(shown(&mesh, 1), [GREEN; 3]);
    }
    let warning = |files: &[(&str, &[u8])]| among(files).warnings.sentences().concat();
    assert!(warning(&[("a.obj", OBJ)]).contains("the materials of \"My Paints.mtl\" are left out"));
    assert!(warning(&[("a.obj", OBJ), ("My Paints.mtl", &in_utf16("newmtl picture\n")[0])]).contains("UTF-16"));
}

#[test]
fn mutated_images_give_whole_pictures_or_an_error() {
    let images = in_each_format();
    for seed in 0..rounds(600) {
        if let Ok(image) =
            Bitmap::decode(&mutated(&images[seed as usize % images.len()], &mut fastrand::Rng::with_seed(seed)), 64)
        {
            assert_eq!(image.pixels.len(), image.width * image.height, "seed {seed}");
        }
    }
}

#[test]
fn gltf_multiplies_its_factor_its_vertex_colours_and_its_texture() {
    let mut file = Gltf::cube();
    file.document["materials"] = json!([{"pbrMetallicRoughness": {"baseColorFactor": [1, 0.2158605, 1, 1]}}]);
    file.primitive()["material"] = 0.into();
    assert_eq!(shown(&file.read(), 0), [[255, 128, 255]; 3]);
    // The first face has the corners 0, 2 and 3.
    file.primitive()["attributes"]["COLOR_0"] = file.floats("VEC3", &cube_corners()).into();
    assert_eq!(shown(&file.read(), 0), [[0; 3], [0, 128, 0], [255, 128, 0]]);

    let mut file = Gltf::cube();
    let uvs: Vec<f32> = cube_corners().chunks(3).flat_map(|at| [0.25 + at[0] / 2.0, 0.25 + at[1] / 2.0]).collect();
    file.primitive()["attributes"]["TEXCOORD_1"] = file.floats("VEC2", &uvs).into();
    file.primitive()["material"] = 0.into();
    file.document["images"] = json!([{"bufferView": file.view(&quartered_png())}]);
    file.document["samplers"] = json!([{"wrapS": 33648}]);
    file.document["textures"] = json!([{"source": 0, "sampler": 0}]);
    let mut with = |transform| {
        let texture = json!({"index": 0, "texCoord": 1, "extensions": {"KHR_texture_transform": transform}});
        file.document["materials"] = json!([{"pbrMetallicRoughness": {"baseColorTexture": texture}}]);
        shown(&file.read(), 0)
    };
    assert_eq!(with(json!({})), [RED, BLUE, YELLOW]);
    assert_eq!(with(json!({"offset": [1, 1]})), [GREEN, YELLOW, BLUE], "it is mirrored across, and repeats downwards");
    assert_eq!(with(json!({"offset": [0, 1], "rotation": std::f64::consts::FRAC_PI_2})), [BLUE, YELLOW, GREEN]);
    file.document["nodes"][0]["scale"] = json!([-1, 1, 1]);
    assert_eq!(shown(&file.read(), 0), [BLUE, GREEN, YELLOW], "a mirror keeps each corner's colour");
}

#[test]
fn three_mf_has_base_materials_colour_groups_textures_and_layers() {
    let groups = r##"<basematerials id="1"><base name="a" displaycolor="#FF0000FF"/></basematerials>
        <m:colorgroup id="2"><m:color color="#00ff00"/><m:color color="#0000FF"/></m:colorgroup>
        <m:texture2d id="3" path="/3D/a.png"/><m:texture2d id="4" path="/3D/clear.webp"/>
        <m:texture2dgroup id="5" texid="3"><m:tex2coord u="0.75" v="0.25"/></m:texture2dgroup>
        <m:texture2dgroup id="6" texid="4"><m:tex2coord u="0.5" v="0.5"/></m:texture2dgroup>
        <m:multiproperties id="7" pids="2 6"><m:multi pindices="1"/></m:multiproperties>"##;
    let clear = encoded(image::RgbaImage::from_pixel(1, 1, [9, 9, 9, 0].into()), image::ImageFormat::WebP);
    for (properties, expected) in [
        ("", [RED; 3]),
        (r#"pid="2" p1="1""#, [BLUE; 3]),
        (r#"pid="2" p1="0" p2="1" p3="0""#, [GREEN, BLUE, GREEN]),
        (r#"pid="5" p1="0""#, [YELLOW; 3]),
        (r#"pid="7" p1="0""#, [BLUE; 3]),
    ] {
        let object = format!(r#"<object id="9" pid="1" pindex="0">{}</object>"#, cubes_xml(&[[0.0, 1.0]], properties));
        let model =
            format!(r#"<model><resources>{groups}{object}</resources><build><item objectid="9"/></build></model>"#);
        let file = zipped(&[
            ("3D/3dmodel.model", model.as_bytes()),
            ("3D/a.png", &quartered_png()),
            ("3D/clear.webp", &clear),
        ]);
        assert_eq!(shown(&parse_mesh("3mf", &file).unwrap(), 11), expected, "{properties}");
    }
}
