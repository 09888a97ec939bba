//! The GPU's pictures against the processor's, and recording with the GPU. Mesa's software adapter is enough.

use crate::likeness::Likeness;
use crate::painted::{self, pinholes, pixels_of_the_inside};
use crate::support::*;
use std::process::Command;

fn picture(folder: &Folder, command: &mut Command) -> Image {
    let output = command.args(["--size", "600x400", "-o", "a.png"]).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !said.contains("error") && !said.contains("took over"), "{command:?}: {said}");
    Image::from_png(&folder.read("a.png"))
}

fn assert_renderers_agree(scene: &str, environment: &[(&str, &str)]) {
    let folder = painted::folder();
    let render = |flags: &str| {
        picture(&folder, folder.limitset(&format!("render {scene} {flags}")).envs(environment.iter().copied()))
    };
    let [processor, gpu, shape] = ["--renderer cpu", "--renderer gpu", "--transparent"].map(render);
    assert!(gpu != processor, "{scene}: the GPU did not draw");
    // The ground's shadow is less opaque than this.
    Likeness::of(&processor, &gpu, 1.0, |pixel| shape.pixels[pixel][3] > 200).assert_same_picture(scene);
    assert!(gpu.difference(&processor) < 3.0, "{scene}: {} apart, with the ground", gpu.difference(&processor));
}

fn both_renderers_draw_one_picture(scene: &str) {
    assert_renderers_agree(scene, &[]);
}

// Between them these scenes have all that a renderer draws.
cases! {
    both_renderers_draw_one_picture:
    // These are subsets of surfaces, over a ghost that is opaque, absent or glass, in each material.
    genus_two("genus-two"),
    studio("genus-two --look studio"),
    glass("glass-vase"),
    matte_shadows("patchwork --set look.material=matte --set look.shadows=0.7 --set look.softness=6"),
    blended_colours(
        "icosahedron --set look.colour_blend=3 --set look.palette=aurora --set look.inside=#802010 --set look.ghost=false",
    ),
    gold_lace("gold-lace"),
    // These have tiles that overlap or fade.
    overlapping("loop-gasket"),
    night("loop-gasket --look night"),
    fading("sweep --time 3"),
    // These have colourings and guides.
    patch_kinds("open-vase --set look.colouring=kind --set look.cage=true"),
    zebra("torus --set look.colouring=zebra"),
    curvature("torus --set look.colouring=gaussian-curvature --set look.occlusion=1"),
    wireframe("bicubic --depth 3 --set look.wireframe=true --set look.normals=true"),
    zebra_over_glass("glass-vase --set look.colouring=zebra"),
    // These have a model's own colours and detail.
    texture("chequered.obj --set camera.yaw=50"),
    vertex_colours("poles.obj --off 4 --look night"),
    textured_subset("quarters.obj --depth 0.5 --off 4"),
    detail("quarters.obj --fit 40 --detail 4 --off 4"),
    glossy_detail("quarters.obj --fit 40 --detail 3 --off 4 --set look.material=glossy --zoom 3"),
    // These have lines, dots, the chaos game and start sets.
    koch("koch"),
    trefoil("trefoil --look studio"),
    hoisted_filled("hoisted-filled"),
    sierpinski("sierpinski"),
    fudgeflake("sqrt3-fudgeflake"),
    chaos_game("fern --set look.style=chaos"),
    points("loop-triangle --depth 4 --set look.style=points"),
    menger("menger --depth 3 --look studio"),
    start_set("bicubic-from-triangle --depth 2.5"),
    copies_of_lines("bezier-union"),
    net_between_depths("genus-two --depth 0.75 --set start=net"),
    // These have condensation and intersections.
    tree("tree"),
    gasket_holes("gasket-holes"),
    surfaces_meeting("surfaces-meeting"),
    sponge_section("sponge-section"),
    two_gaskets("two-gaskets"),
    // These have an interpolating scheme, a dual one, and a rule that is not smooth.
    butterfly("butterfly-star"),
    doo_sabin("doo-sabin-block --zoom 1e12"),
    spike("spike"),
    // These vary the camera and the samples.
    zoomed_gasket("loop-gasket --zoom 1e12"),
    zoomed_studio("icosahedron --zoom 1e12 --look studio"),
    zoomed_sierpinski("sierpinski --zoom 1e12"),
    orthographic("creased-cube --set camera.orthographic=true --quality high"),
    draft("sqrt3-star --quality draft"),
}

/// WebGL 2 is OpenGL ES 3.0, which Mesa can be held to.
fn the_gpu_needs_no_more_than_opengl_es_3(scene: &str) {
    let environment =
        [("WGPU_BACKEND", "gl"), ("MESA_GL_VERSION_OVERRIDE", "2.1"), ("MESA_GLES_VERSION_OVERRIDE", "3.0")];
    assert_renderers_agree(scene, &environment);
}

cases! {
    the_gpu_needs_no_more_than_opengl_es_3:
    studio("genus-two --look studio"),
    cage("loop-gasket --set look.cage=true"),
    sierpinski("sierpinski"),
    gold_lace("gold-lace"),
    menger("menger --depth 3"),
    texture("chequered.obj"),
}

#[test]
fn a_transparent_picture_has_the_same_alpha_from_both() {
    let folder = Folder::new();
    let [processor, gpu] = ["cpu", "gpu"].map(|renderer| {
        let mut image =
            folder.render(&format!("icosahedron --look studio --size 400x300 --transparent --renderer {renderer}"));
        assert_eq!(image.pixels[0], [0xe6, 0xe9, 0xef, 0]);
        // The picture is put over black, with the alpha in place of the blue.
        image.pixels.iter_mut().for_each(|pixel| {
            let [r, g, _, alpha] = pixel.map(u16::from);
            *pixel = [r * alpha / 255, g * alpha / 255, alpha, 255].map(|level| level as u8);
        });
        image
    });
    Likeness::of(&processor, &gpu, 1.0, |pixel| processor.pixels[pixel][2] > 0).assert_same_picture("transparent");
}

#[test]
fn the_gpu_draws_a_picture_that_is_wider_than_its_textures() {
    let folder = Folder::new();
    let [processor, gpu] = ["cpu", "gpu"]
        .map(|renderer| folder.render(&format!("bicubic-carpet --zoom 60 --size 16384x64 --renderer {renderer}")));
    assert!(gpu != processor);
    Likeness::of(&processor, &gpu, 1.0, |pixel| processor.pixels[pixel] != processor.pixels[0])
        .assert_same_picture("wide");
}

#[test]
fn the_gpu_records_some_frames_and_resumes() {
    let folder = Folder::new();
    let video = "record icosahedron --animate dissolve --animate turntable --seconds 1 --fps 5 --size 200x150";
    let frame = |name: &str, number: u32| Image::from_png(&folder.read(&format!("{name}/0000{number}.png")));
    folder.run(&format!("{video} --renderer gpu -o whole/"));
    folder.run(&format!("{video} --renderer gpu --frames 2..4 -o parts/"));
    assert_eq!(folder.names("parts"), ["00002.png", "00003.png"]);
    assert!(folder.messages(&format!("{video} --renderer gpu --resume -o parts/")).starts_with("wrote 3 frames"));
    folder.run(&format!("{video} -o processor/"));
    for number in 0..5 {
        let (own, next) = (frame("whole", number), frame("whole", (number + 1) % 5));
        let [in_parts, by_processor] = ["parts", "processor"].map(|name| frame(name, number).difference(&own));
        assert!(in_parts < 0.01 && by_processor > 0.0 && by_processor < own.difference(&next) / 2.0, "frame {number}");
    }
}

#[test]
fn without_an_adapter_gpu_is_refused_and_auto_is_silent() {
    let folder = Folder::new();
    let none = folder.path("none.json");
    let without_adapter = |arguments: &str| {
        let mut command = folder.limitset(arguments);
        command.env("VK_ICD_FILENAMES", &none).env("VK_DRIVER_FILES", &none);
        command
    };
    for command in ["render torus -o a.png", "record torus -o a.gif"] {
        assert_refused(
            &mut without_adapter(&format!("{command} --renderer gpu")),
            &["no graphics adapter", "--renderer cpu"],
        );
    }
    assert_eq!(folder.names("."), [""; 0]);
    let said = without_adapter("render torus --size 90x60 --renderer auto -o a.png").output().unwrap().stderr;
    assert_eq!(String::from_utf8_lossy(&said), "wrote a.png\n");
    assert!(Image::from_png(&folder.read("a.png")) == folder.render("torus --size 90x60"));
}

#[test]
fn an_adapter_that_draws_nothing_and_reports_no_error_counts_as_none() {
    let folder = Folder::new();
    // With this, Mesa's software adapter leaves out all rasterisation.
    let mut command = folder.limitset("render torus --renderer gpu -o a.png");
    assert_refused(command.env("LP_NO_RAST", "1"), &["drew a test picture wrongly", "--renderer cpu"]);
    assert_eq!(folder.names("."), [""; 0]);
}

#[test]
fn the_benchmark_of_a_video_counts_what_its_frames_send() {
    let folder = Folder::new();
    let bench = |flags: &str| folder.json(&format!("bench genus-two --video --size 320x200 --frames 0..4 {flags}"));
    let [turning, wave] = ["", " --animate wave"].map(|flags| bench(&format!("--renderer gpu --look night{flags}")));
    let number = |timing: &serde_json::Value, field: &str| timing[field].as_f64().unwrap();
    assert!(wave["renderer"] == "gpu" && wave["geometry_passes"] == 3 && number(&wave, "mesh_bytes") > 1e5, "{wave}");
    assert!((number(&turning, "bytes_per_frame") + 500.0..11_000.0).contains(&number(&wave, "bytes_per_frame")));
    let processor = bench("--renderer cpu");
    assert!(processor["renderer"] == "cpu" && processor["bytes_per_frame"] == 0.0, "{processor}");
    for timing in [wave, processor] {
        assert!(
            number(&timing, "worst_frame_ms") >= number(&timing, "frame_ms") && number(&timing, "prepare_ms") > 0.0
        );
    }
    assert_eq!(folder.limitset("bench torus --animate wave").output().unwrap().status.code(), Some(2));
}

#[test]
fn frames_that_are_drawn_at_once_have_the_bytes_of_those_drawn_in_turn() {
    let folder = Folder::new();
    let video = "record genus-two --look studio --animate wave --animate dissolve --seconds 1 --fps 7 --size 160x100";
    for threads in [1, 3] {
        folder.run(&format!("{video} --threads {threads} -o {threads}/"));
        folder.run(&format!("{video} --threads {threads} -o {threads}.gif"));
    }
    let frames = |threads: u32| Vec::from_iter((0..7).map(|frame| folder.read(&format!("{threads}/0000{frame}.png"))));
    assert!(frames(1) == frames(3) && frames(1)[2] != frames(1)[3] && folder.read("1.gif") == folder.read("3.gif"));
}

fn the_gpu_leaves_no_pinholes_in_an_irregular_mesh(flags: &str) {
    let folder = Folder::new();
    painted::write_irregular(&folder);
    assert_eq!(pinholes(&folder, &format!("sheet.obj --renderer gpu --size {flags}")), 0, "{flags}");
    assert_eq!(pixels_of_the_inside(&folder, &format!("ball.obj --renderer gpu --size {flags}")), 0, "{flags}");
}

cases! {
    the_gpu_leaves_no_pinholes_in_an_irregular_mesh:
    small("640x360"),
    large_subset("1600x900 --off 4"),
}
