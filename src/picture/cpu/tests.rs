mod hiding;
mod light;
mod videos;

use super::*;
use crate::attractor::ifs::{KindId, Letter, Level, combine};
use crate::base::{Cancel, Point, Warnings};
use crate::model::io::read::tests::{mutated, rounds};
use crate::model::io::write::Picture;
use crate::picture::Shot;
use crate::picture::draw::{DrawStats, TileSizes, palette};
use crate::scene::document::tests::{built_in, with_object};
use crate::scene::document::{Camera, Colouring, Look, NamedLook, Scene, Setting, Style, View, gallery};
use crate::scene::evaluate::tests::{first, move_points, snapshot};
use crate::scene::evaluate::{Animation, Evaluator};
use crate::scene::objects::{Start, StartMesh};
use std::path::Path;

const SIZE: [u32; 2] = [320, 240];

fn scene(name: &str, edit: impl FnOnce(&mut Scene)) -> Scene {
    let mut scene = built_in(name);
    edit(&mut scene);
    scene
}

/// Applies some `--set` flags with spaces between them.
fn set(scene: &mut Scene, settings: &str) {
    for setting in settings.split_whitespace() {
        let mut warnings = Warnings::default();
        setting.parse::<Setting>().unwrap().apply(scene, &mut warnings).unwrap();
        assert!(warnings.is_empty());
    }
}

fn animated(name: &str, animation: Animation, edit: impl FnOnce(&mut Scene)) -> Scene {
    let mut scene = scene(name, edit);
    animation.apply(&mut scene, &mut Evaluator::default()).unwrap();
    scene
}

fn framed(mut scene: Scene) -> Scene {
    scene.camera = Evaluator::default().framed(&scene).unwrap();
    scene
}

/// The index of the pixel in which a point of the world is seen.
fn pixel_of(view: &View, point: &Point) -> usize {
    let at = view.rotation * view.frame.to_local(point);
    let pixel = view.size / 2.0 + nalgebra::vector![at.x, -at.y] * view.magnification(at.z) * view.size.y;
    pixel.y as usize * SIZE[0] as usize + pixel.x as usize
}

fn shoot(renderer: &mut CpuRenderer, scene: &Scene, time: f64) -> (Picture, DrawStats) {
    let (mut scene, mut evaluator) = (scene.clone(), Evaluator::default());
    scene.camera = evaluator.framed(&scene).unwrap();
    renderer.picture(&Shot::of(&evaluator.snapshot(&scene, time).unwrap(), SIZE, &Cancel::default())).unwrap()
}

fn picture_at(scene: &Scene, time: f64) -> Picture {
    shoot(&mut CpuRenderer::default(), scene, time).0
}

fn picture(scene: &Scene) -> Picture {
    picture_at(scene, 0.0)
}

fn on_threads(threads: usize, scene: &Scene) -> Picture {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| picture(scene))
}

fn in_bands(scene: &Scene) -> Picture {
    shoot(&mut CpuRenderer { most_samples: 50_000, ..CpuRenderer::default() }, scene, 0.0).0
}

/// Draws every tile of one depth, with no regard for its size, and compares that with the adaptive picture.
fn assert_like_uniform(mut scene: Scene, depth: u32) {
    let adaptive = picture(&scene);
    scene.objects[0].depth = Some(depth.into());
    let mut renderer =
        CpuRenderer { tile_sizes: |_, _| TileSizes { smooth: 1e-3, grain: 1e-3 }, ..CpuRenderer::default() };
    let (uniform, stats) = shoot(&mut renderer, &scene, 0.0);
    assert_eq!(stats.steps(), depth);
    assert!(adaptive.difference(&uniform) < 0.2, "{}: {}", scene.title, adaptive.difference(&uniform));
}

/// The alpha of each pixel, on a transparent background.
fn coverage(scene: &Scene) -> Vec<u8> {
    let mut scene = scene.clone();
    scene.look.transparent = true;
    picture(&scene).pixels.iter().map(|pixel| pixel[3]).collect()
}

fn covered(scene: &Scene) -> f64 {
    coverage(scene).iter().map(|&alpha| f64::from(alpha) / 255.0).sum::<f64>() / f64::from(SIZE[0] * SIZE[1])
}

#[test]
fn every_built_in_scene_opens_framed() {
    // The ground is a little darker far around a shape.
    const FAINT: u8 = 16;
    for entry in gallery::entries() {
        let mut scene = entry.scene();
        // Shadows on a dark ground get no room, since they cannot be seen.
        scene.look.ground &= scene.look.background.linear()[1] > 0.1;
        let (alpha, width) = (coverage(&scene), SIZE[0] as usize);
        let seen: Vec<Point> = (0..alpha.len())
            .filter(|&i| alpha[i] > FAINT)
            .map(|i| Point::new((i % width) as f64 / 319.0, (i / width) as f64 / 239.0, 0.5))
            .collect();
        let bounds = crate::base::Bounds::of(&seen);
        assert!(
            bounds.min.min() > 0.0 && bounds.max.max() < 1.0 && bounds.size().max() > 0.6,
            "{}: {bounds:?}",
            entry.name
        );
    }
}

#[test]
fn a_sphere_covers_a_disc_without_cracks() {
    let sphere = scene("sphere", |scene| {
        scene.objects[0].patterns.off.clear();
        scene.camera = Camera { span: Some([2.5, 2.5]), orthographic: true, ..scene.camera };
        scene.camera.look_at(Point::zeros());
    });
    for (index, alpha) in coverage(&sphere).into_iter().enumerate() {
        let radius = ((index % 320) as f64 - 159.5).hypot((index / 320) as f64 - 119.5);
        assert!(alpha == 255 || radius > 95.0, "a crack at pixel {index}");
        assert!(alpha == 0 || radius < 97.0);
    }
}

#[test]
fn pictures_do_not_depend_on_threads_bands_or_what_was_drawn_before() {
    let chaos = scene("fern", |scene| scene.look.style = Style::Chaos);
    let mut used = CpuRenderer::default();
    let thinned = scene("john-aggregate", |scene| scene.camera.zoom = Some(1e12));
    let plain = ["open-vase", "loop-from-triangle", "levy", "genus-two", "menger", "loop-gasket"].map(built_in);
    let lace = scene("genus-two", |scene| scene.look.ghost = false);
    let [studio, night] = [NamedLook::Studio, NamedLook::Night]
        .map(|look| scene("open-vase", |scene| scene.look = look.over(&scene.look)));
    for scene in plain.into_iter().chain([chaos, thinned, lace, studio, night]) {
        let on = |threads| on_threads(threads, &scene);
        assert!(on(1) == on(5) && on(1) == shoot(&mut used, &scene, 0.0).0, "{}", scene.title);
        assert!(in_bands(&scene) == picture(&scene), "{}", scene.title);
    }
}

#[test]
fn the_adaptive_picture_is_that_of_a_uniform_deep_one() {
    for (name, depth) in [("torus", 6), ("creased-cube", 7)] {
        assert_like_uniform(scene(name, |scene| (scene.look.cage, scene.look.occlusion) = (false, 0.0)), depth);
    }
}

#[test]
fn a_coverage_map_covers_the_points_of_its_subset_and_nothing_far_from_them() {
    const NEAR: i32 = 3;
    let subsets = [
        ("icosahedron", "off=[4]"),
        ("icosahedron", "off=[1,3]"),
        ("torus", "power=2 off=[2,3,5,7,8,13]"),
        ("bicubic-carpet", "off=[2,5,9]"),
        ("loop-hexagon", "off=[2,3]"),
        ("sqrt3-hexagon", "off=[2,3,4,5,6,7]"),
        ("torus", "never=[[3,1],[1,1],[2,2,4]]"),
        ("loop-hexagon", "never=[[1,4],[2,5],[3,6],[4,1],[5,2],[6,3],[1,1]]"),
        ("loop-triangle", "off_by_level=[[],[4],[1]]"),
        ("icosahedron", "region=[{faces=[0,1,2,5],off=[1,2,3,4]},{faces=[3,8,9],off=[1]}]"),
    ];
    for (name, settings) in subsets {
        let scene = framed(scene(name, |scene| set(scene, &format!("{settings} look.ghost=false look.cage=false"))));
        let (snapshot, view, alphas) = (snapshot(&scene), scene.camera.view(SIZE), coverage(&scene));
        let mut holds_a_point = vec![false; alphas.len()];
        for point in Level::points(first(&snapshot).walk(), 0).deepest_within(2e6).exact() {
            holds_a_point[pixel_of(&view, &point.position)] = true;
        }
        let around = |pixel: usize, reach: i32| {
            let steps =
                (-reach..=reach).flat_map(move |down| (-reach..=reach).map(move |right| down * SIZE[0] as i32 + right));
            steps.map(move |step| pixel.wrapping_add_signed(step as isize))
        };
        for pixel in (0..alphas.len()).filter(|&pixel| holds_a_point[pixel]) {
            assert!(around(pixel, 1).any(|other| alphas[other] > 20), "{name} lacks {pixel}");
        }
        // Where the surface is seen edge on, the filter closes some small holes.
        let is_stray = |&pixel: &usize| alphas[pixel] >= 100 && !around(pixel, NEAR).any(|other| holds_a_point[other]);
        assert!((0..alphas.len()).filter(is_stray).count() <= 5, "{name}");
    }
}

#[test]
fn a_ghost_with_coverage_maps_has_no_cracks() {
    for name in ["icosahedron", "genus-two"] {
        let whole = coverage(&scene(name, |scene| scene.objects[0].patterns.off.clear()));
        let (alphas, row) = (coverage(&built_in(name)), SIZE[0] as usize);
        for pixel in
            (row..whole.len() - row).filter(|&i| [i - row, i - 1, i, i + 1, i + row].iter().all(|&i| whole[i] == 255))
        {
            assert_eq!(alphas[pixel], 255, "{name}, pixel {pixel}");
        }
    }
}

#[test]
fn a_solid_subset_of_overlapping_tiles_has_no_seams() {
    let (alphas, width) =
        (coverage(&scene("loop-hexagon", |scene| set(scene, "never=[[1,1]] look.ghost=false"))), SIZE[0] as usize);
    let is_amid_solid = |pixel: &usize| {
        [3, 3 * width, 2 * width + 2, 2 * width - 2]
            .iter()
            .all(|step| alphas[pixel - step].min(alphas[pixel + step]) > 230)
    };
    let inner: Vec<usize> = (3 * width..alphas.len() - 3 * width).filter(is_amid_solid).collect();
    let faint = inner.iter().filter(|&&pixel| alphas[pixel] < 243).count();
    assert!(inner.len() > 10_000 && faint < inner.len() / 500, "{faint} of {}", inner.len());
}

#[test]
fn fine_patterns_move_evenly_in_a_slow_turntable() {
    for (name, ghost) in [("icosahedron", true), ("icosahedron", false), ("genus-two", true), ("loop-gasket", true)] {
        let scene = framed(scene(name, |scene| scene.look.ghost = ghost));
        let [before, now, after] = [-0.05, 0.0, 0.05].map(|degrees| {
            let mut scene = scene.clone();
            scene.camera.yaw = scene.camera.yaw.map(|yaw| yaw + degrees);
            picture(&scene).rgba().iter().map(|&level| f64::from(level)).collect::<Vec<_>>()
        });
        // Where samples flip at random, the change of the change is twice the change.
        let change: f64 = (0..now.len()).map(|i| (after[i] - now[i]).abs()).sum();
        let jerk: f64 = (0..now.len()).map(|i| (after[i] - 2.0 * now[i] + before[i]).abs()).sum();
        assert!(jerk < 1.3 * change, "{name}: {}", jerk / change);
    }
}

#[test]
fn a_sponge_of_boxes_is_that_of_a_mesh_whose_far_faces_are_all_drawn() {
    let folder = tempfile::tempdir().unwrap();
    let (points, faces) = crate::attractor::schemes::tests::meshes::cube();
    let vertices = points.iter().map(|point| format!("v {} {} {}\n", point.x, point.y, point.z));
    let sides = faces.iter().map(|face| format!("f {} {} {} {}\n", face[0] + 1, face[1] + 1, face[2] + 1, face[3] + 1));
    std::fs::write(folder.path().join("cube.obj"), vertices.chain(sides).collect::<String>()).unwrap();
    for zoom in [1.0, 12.0] {
        let boxes = scene("menger", |scene| {
            scene.objects[0].depth = Some(2.0);
            scene.camera.zoom = Some(zoom);
        });
        let mut meshes = boxes.clone();
        meshes.objects[0].start.shape = Start::Mesh;
        meshes.objects[0].start.mesh = Some(StartMesh::open(folder.path().join("cube.obj")).unwrap());
        meshes.objects[0].read_files().unwrap();
        assert!(picture(&boxes).difference(&picture(&meshes)) < 0.05 && covered(&boxes) > 0.2, "zoom {zoom}");
    }
}

#[test]
fn a_ghost_under_fading_tiles_takes_no_shade_from_them() {
    let shadow = |presence| {
        let with = |occlusion| {
            picture(&scene("icosahedron", |scene| {
                scene.objects[0].patterns.set_presence(3, presence);
                scene.look.occlusion = occlusion;
            }))
        };
        with(0.0).difference(&with(1.0))
    };
    assert!(shadow(0.5) < 0.5, "{}", shadow(0.5));
}

#[test]
fn the_ferns_stem_is_still_a_whole_line_a_trillion_times_larger() {
    let alphas = coverage(&scene("fern", |scene| {
        // The first map puts the whole fern onto the y axis, from 0 to 1.6.
        scene.camera.look_at(Point::new(0.0, 0.8, 0.0));
        scene.camera.zoom = Some(1e12);
    }));
    for row in alphas.chunks(SIZE[0] as usize) {
        let covered: Vec<usize> = (0..row.len()).filter(|&column| row[column] > 0).collect();
        assert!(!covered.is_empty() && covered.iter().all(|column| column.abs_diff(row.len() / 2) <= 1), "{covered:?}");
    }
}

#[test]
fn the_cost_follows_the_pixels_and_not_the_depth_or_the_zoom() {
    let points = |depth, zoom| {
        let gasket = scene("loop-gasket", |scene| (scene.objects[0].depth, scene.camera.zoom) = (depth, zoom));
        shoot(&mut CpuRenderer::default(), &gasket, 0.0).1.points()
    };
    assert_eq!(points(Some(40.0), None), points(None, None));
    assert!(points(None, Some(1e12)) < 3 * points(None, Some(1e3)));
}

#[test]
fn a_gasket_looks_the_same_a_thousand_times_deeper_into_its_corner() {
    for name in ["loop-triangle", "sierpinski"] {
        let gasket =
            scene(name, |scene| scene.objects[0].patterns.off = if name == "sierpinski" { vec![] } else { vec![4] });
        let snapshot = snapshot(&gasket);
        let shape = &first(&snapshot).shape;
        let corner = combine(&shape.system.at_address(KindId::FIRST, &[], &[Letter::FIRST]).0, &shape.points).xyz();
        let at = |zoom: f64| {
            let mut zoomed = gasket.clone();
            zoomed.camera.zoom = Some(zoom);
            zoomed.camera.look_at(corner);
            picture(&zoomed)
        };
        let (near, far, between) = (at(2f64.powi(20)), at(2f64.powi(30)), at(2f64.powf(29.5)));
        assert!(near.difference(&far) < 0.05 && near.difference(&between) > 1.0, "{name}");
    }
}

#[test]
fn a_zoom_of_a_trillion_stays_crisp() {
    assert!(covered(&scene("torus", |scene| scene.camera.zoom = Some(1e12))) > 0.9999);
    let cloud = covered(&scene("icosahedron", |scene| (scene.camera.zoom, scene.look.ghost) = (Some(1e12), false)));
    assert!((0.05..0.7).contains(&cloud), "{cloud}");

    // Five faces meet at an extraordinary vertex, with no gap between them.
    let mut pole = scene("icosahedron", |scene| scene.objects[0].patterns.off.clear());
    let (camera, snapshot) = (framed(pole.clone()).camera, snapshot(&pole));
    let corners = crate::attractor::schemes::tests::positions(&first(&snapshot).shape, 0);
    pole.camera.zoom = Some(1e12);
    pole.camera.look_at(
        corners.into_iter().max_by(|a, b| (camera.rotation() * a).z.total_cmp(&(camera.rotation() * b).z)).unwrap(),
    );
    assert!(covered(&pole) > 0.9995, "{}", covered(&pole));

    // So do five flat tiles at a set depth, of the surface or of its ghost.
    for off in [vec![], vec![1, 2, 3]] {
        (pole.objects[0].depth, pole.objects[0].patterns.off) = (Some(2.0), off);
        assert!(covered(&pole) > 0.99, "{:?}: {}", pole.objects[0].patterns.off, covered(&pole));
    }
}

#[test]
fn tiny_huge_and_far_off_models_look_alike() {
    let usual = picture(&built_in("open-vase"));
    for (scale, shift) in [(1e-20, 0.0), (1e20, 0.0), (1.0, 1e8)] {
        let moved = scene("open-vase", |scene| move_points(&mut scene.objects[0], |p| (p * scale).add_scalar(shift)));
        assert!(picture(&moved).difference(&usual) < 0.05, "{scale}, {shift}");
    }
}

#[test]
fn the_ghost_shows_the_whole_surface_under_a_subset() {
    let with = |off: &[usize], ghost| {
        covered(&scene("loop-triangle", |scene| {
            (scene.objects[0].patterns.off, scene.look.ghost) = (off.to_vec(), ghost)
        }))
    };
    let whole = with(&[], true);
    assert!((with(&[4], true) - whole).abs() < 0.01 && (with(&[1, 2, 3, 4], true) - whole).abs() < 0.01);
    assert!(with(&[4], false) < 0.5 * whole && with(&[1, 2, 3, 4], false) == 0.0);
}

#[test]
fn a_sphere_has_one_curvature_and_so_one_colour() {
    let sphere = |edit: fn(&mut Scene)| {
        picture(&scene("sphere", |scene| {
            scene.objects[0].patterns.off.clear();
            scene.look.colouring = Colouring::GaussianCurvature;
            edit(scene);
        }))
    };
    let red = sphere(|scene| {
        scene.look.colouring = Colouring::Plain;
        scene.objects[0].colour = Some(crate::base::Colour::from_linear(palette::of_curvature(1.0)));
    });
    assert!(sphere(|_| {}).difference(&red) < 0.3);
}

#[test]
fn animations_move_without_jumps_and_loops_close() {
    for (name, animation, loops) in [
        ("icosahedron", Animation::Turntable, true),
        ("bicubic", Animation::Wave, true),
        ("bicubic", Animation::Converge, false),
        ("loop-triangle", Animation::Dissolve, false),
        ("loop-hexagon", Animation::Dissolve, false),
        ("sierpinski", Animation::Dive, false),
    ] {
        let scene = animated(name, animation, |_| {});
        let at = |time| picture_at(&scene, time);
        assert!(at(0.0).difference(&at(3.7)) > 1.0, "{animation:?} moves");
        assert_eq!(at(0.0).difference(&at(8.0)) < 0.01, loops, "{animation:?}");
        for key in scene.timeline.tracks.iter().flat_map(|track| &track.keys).take(6) {
            let jump = at((key.time - 1e-5).max(0.0)).difference(&at(key.time + 1e-5));
            assert!(jump < 1.0, "{name}, {animation:?}: a jump of {jump} at {}", key.time);
        }
    }
}

#[test]
fn depth_is_continuous() {
    for (name, off) in [("loop-triangle", vec![4]), ("torus", vec![]), ("koch", vec![])] {
        let at = |depth| {
            picture(&scene(name, |scene| {
                scene.objects[0].depth = Some(depth);
                scene.objects[0].patterns.off = off.clone();
                scene.look.ghost = false;
            }))
        };
        let step = at(1.0).difference(&at(2.0));
        assert!(at(1.0).difference(&at(1.001)) < 0.35 * step && at(1.999).difference(&at(2.0)) < 0.1 * step, "{name}");
        assert!(at(1.0).difference(&at(1.5)).min(at(1.5).difference(&at(2.0))) > 0.2 * step, "{name}");
    }
}

#[test]
fn mutated_scenes_are_drawn_or_refused_in_one_line() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frozen/v1");
    let mut texts: Vec<_> = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| crate::model::io::extension(path) == "toml")
        .collect();
    texts.sort();
    let (mut renderer, mut drawn) = (CpuRenderer::default(), 0);
    for (path, seed) in texts.iter().flat_map(|path| (0..rounds(100)).map(move |seed| (path, seed))) {
        // The version line is spared, since no change to it gets any further.
        let whole = std::fs::read(path).unwrap();
        let (version, rest) = whole.split_at("version = 2\n".len());
        let bytes = [version, &mutated(rest, &mut fastrand::Rng::with_seed(seed))].concat();
        let text = crate::model::io::read::text::decode(&bytes);
        let attempt = std::panic::AssertUnwindSafe(|| {
            let (mut scene, mut evaluator) = (Scene::load(&text, Path::new(folder))?, Evaluator::default());
            scene.camera = evaluator.framed(&scene)?;
            let snapshot = evaluator.snapshot(&scene, 0.5)?;
            snapshot.attractors().for_each(|attractor| _ = attractor.dimension());
            assert_eq!(
                Scene::load(&scene.to_text(Path::new(folder), Some(&text))?, Path::new(folder)).unwrap().camera,
                scene.camera
            );
            renderer.picture(&Shot::of(&snapshot, [32, 24], &Cancel::default()))
        });
        match std::panic::catch_unwind(attempt)
            .unwrap_or_else(|_| panic!("{} with seed {seed}:\n{text}", path.display()))
        {
            Ok(_) => drawn += 1,
            Err(error) => assert!(!error.to_string().contains('\n'), "{} with seed {seed}: {error}", path.display()),
        }
    }
    assert!(drawn > rounds(40), "only {drawn} were drawn: the mutations are too wild to test anything");
}

#[test]
fn an_orbit_samples_an_intersection_only_once() {
    for name in ["sponge-section", "surfaces-meeting"] {
        let (mut scene, mut evaluator) = (framed(built_in(name)), Evaluator::default());
        let mut samples_at = |yaw: f64| {
            scene.camera.yaw = Some(yaw);
            let snapshot = evaluator.snapshot(&scene, 0.0).unwrap();
            CpuRenderer::default().picture(&Shot::of(&snapshot, [320, 240], &Cancel::default())).unwrap();
            snapshot.figures().find_map(|figure| figure.common_set()?.sampled.latest()).unwrap()
        };
        let [first, second] = [10.0, 75.0].map(&mut samples_at);
        assert!(std::sync::Arc::ptr_eq(&first, &second) && first.points.len() > 100, "{name}");
    }
}
