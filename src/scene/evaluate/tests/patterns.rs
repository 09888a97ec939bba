//! Forbidden words, levels, regions and sweeps.

use super::plain_rules::{Rules, Word};
use super::*;
use crate::attractor::ifs::analysis::dimension::Method;
use crate::attractor::ifs::analysis::radius::{Effort, spectral_bounds};
use crate::attractor::ifs::{ChaosGame, Coordinates, Cut, KindId, Letter, RootId, StateId, ZoneId};
use crate::attractor::schemes::tests::assert_covers_once;
use crate::scene::document::tests::load;
use crate::scene::evaluate::Animation;
use crate::scene::objects::Region;
use std::collections::{BTreeMap, BTreeSet};

fn edited(name: &str, edit: impl FnOnce(&mut Object)) -> Scene {
    let mut scene = built_in(name);
    edit(&mut scene.objects[0]);
    scene
}

fn with_rules(name: &str, power: u32, rules: &Rules) -> Snapshot {
    snapshot(&edited(name, |object| {
        object.patterns.power = power;
        rules.give_to(object);
    }))
}

fn numbers(attractor: &Attractor, address: &[Letter]) -> Word {
    let maps = attractor.subset.maps();
    address.chunks_exact(maps.power() as usize).map(|word| maps.index(word) + 1).collect()
}

/// Returns the addresses of length `steps`, by face of the input.
fn addresses(attractor: &Attractor, steps: u32) -> BTreeMap<u32, BTreeSet<Vec<Letter>>> {
    let mut found: BTreeMap<u32, BTreeSet<_>> = BTreeMap::new();
    attractor.walk().each(|node| {
        if node.steps < steps {
            return Flow::Descend;
        }
        found.entry(attractor.shape.roots.input_face(node.root)).or_default().insert(node.address.to_vec());
        Flow::Stop
    });
    found
}

fn dimension_of(scene: &Scene) -> f64 {
    let dimension = first(&snapshot(scene)).dimension().unwrap();
    assert_eq!(dimension.method, Method::Exact);
    dimension.value
}

#[test]
fn random_rules_keep_the_tiles_and_the_dimension_that_their_words_have() {
    let uneven = [0.35, 0.65];
    let domains: [(&str, u32, &[f64]); 14] = [
        ("quadratic", 1, &uneven),
        ("quadratic", 2, &uneven),
        ("trefoil", 2, &[1.0 / 3.0; 3]),
        ("loop-triangle", 1, &[0.5; 4]),
        ("loop-triangle", 2, &[0.5; 4]),
        ("loop-rhombus", 1, &[0.5; 4]),
        ("bicubic-carpet", 1, &[1.0 / 3.0; 9]),
        ("sqrt3-triangle", 1, &[1.0 / 3.0; 9]),
        ("sqrt3-fudgeflake", 1, &[(1f64 / 3.0).sqrt(); 3]),
        ("icosahedron", 1, &[0.5; 4]),
        ("creased-cube", 1, &[0.5; 4]),
        ("sphere", 1, &[1.0 / 3.0; 9]),
        ("koch", 1, &[1.0 / 3.0; 4]),
        ("sierpinski-tetrahedron", 1, &[0.5; 4]),
    ];
    let (mut random, mut empty, mut pruned) = (fastrand::Rng::with_seed(14), 0, 0);
    for (name, power, ratios) in domains.into_iter().flat_map(|domain| [domain; 12]) {
        let rules = Rules::random(ratios.len().pow(power), &mut random);
        let (snapshot, length) = (with_rules(name, power, &rules), if rules.count <= 4 { 4 } else { 2 });
        let (attractor, words) = (first(&snapshot), rules.words(length));
        let Some(dimension) = attractor.dimension() else {
            assert!(words.is_empty() && attractor.emptiness().is_some(), "{name}: {rules:?}");
            empty += 1;
            continue;
        };
        pruned += usize::from(
            (1..=rules.count).any(|map| rules.obeyed_by(&[map]) && words.iter().all(|word| word[0] != map)),
        );
        let (steps, faces) = (length as u32 * power, attractor.shape.roots.list.len());
        let found = addresses(attractor, steps);
        assert_eq!(found.len(), faces);
        for own in found.values() {
            assert_eq!(
                BTreeSet::from_iter(own.iter().map(|address| numbers(attractor, address))),
                words,
                "{name}: {rules:?}"
            );
        }
        let level = Level::points(attractor.walk(), steps);
        assert_eq!([level.tile_count() as usize, level.exact().len()], [faces * words.len(); 2], "{name}: {rules:?}");

        // The point that stands for a tile has an address that goes on obeying.
        let automaton = &attractor.subset.automaton;
        for address in &found[&0] {
            let (lead, cycle) = automaton.lasting_address(automaton.after(ZoneId::FIRST, address).unwrap()).unwrap();
            assert!(
                rules.obeyed_by(&numbers(attractor, &[address.clone(), lead, cycle.repeat(4)].concat())),
                "{rules:?}"
            );
        }
        let ratio =
            |map: usize| attractor.subset.maps().word(map - 1).iter().map(|&letter| ratios[letter]).product::<f64>();
        let growth = rules.growth(|map| ratio(map).powf(dimension.value));
        assert!(growth.abs() < 1e-7 && dimension.method != Method::Estimate, "{name}: {rules:?} has {dimension:?}");
    }
    assert!(empty > 0 && pruned > 3, "{empty} were empty, and {pruned} pruned");
}

#[test]
fn random_rules_on_hexagons_cover_each_tile_and_triangle_once() {
    let mut random = fastrand::Rng::with_seed(6);
    let cases = [("loop-hexagon", 6, 2.0f64, 4); 16].into_iter().chain([("sqrt3-hexagon", 13, 3.0, 3); 4]);
    for (name, count, scale, length) in cases {
        let mut rules = Rules::random(count, &mut random);
        rules.never.truncate(3);
        let snapshot = with_rules(name, 1, &rules);
        let (attractor, words) = (first(&snapshot), rules.words(length));
        let words = Vec::from_iter(words.iter().map(|word| word.iter().map(|map| Letter::new(map - 1)).collect()));
        let tiles = assert_covers_once(attractor.walk(), length as u32, &words, &format!("{name}: {rules:?}"));
        let level = Level::points(attractor.walk(), length as u32);
        assert_eq!([level.tile_count() as usize, level.exact().len()], [tiles; 2], "{name}: {rules:?}");

        let Some(dimension) = attractor.dimension() else { continue };
        let count = |steps| attractor.subset.count(KindId::FIRST, StateId::FIRST, Cut::Steps(steps));
        let by_tiles = (count(240) / count(120)).log(scale) / 120.0;
        assert!(
            dimension.method == Method::Exact && (dimension.value - by_tiles).abs() < 0.02,
            "{rules:?}: {dimension:?}"
        );
    }
}

#[test]
fn some_patterns_have_dimensions_in_closed_form() {
    let near = |scene: Scene, expected: f64, tolerance: f64| {
        assert!((dimension_of(&scene) - expected).abs() < tolerance, "{} for {expected}", dimension_of(&scene));
    };
    near(edited("torus", |object| object.patterns.never = vec![vec![3, 1]]), (2.0 + 3f64.sqrt()).log2(), 1e-11);
    near(edited("loop-triangle", |object| object.patterns.off_by_level = vec![vec![4], vec![]]), 12f64.log(4.0), 1e-11);
    near(
        edited("loop-triangle", |object| object.patterns.off_by_level = vec![vec![4], vec![1, 2, 3]]),
        3f64.log(4.0),
        1e-11,
    );
    let late = [vec![Vec::new(); 99], vec![vec![1, 2]]].concat();
    near(edited("loop-triangle", |object| object.patterns.off_by_level = late), 1.99, 1e-11);
    near(built_in("loop-gasket"), 1.855, 1e-3);

    let grid = |keys: &str| {
        let patch =
            "patch = { degree = [1, 1], split = [3, 4], size = [2, 2], points = [[0, 0], [1, 0], [0, 1], [1, 1]] }";
        with_object(&format!("{keys}\n{patch}"))
    };
    let [per_strip, per_cell] = [3f64, 4.0].map(|parts| 1.0 / parts.ln());
    // One level keeps eleven cells in three strips, and the next keeps eight in two.
    near(
        grid("off_by_level = [[5], [1, 4, 7, 10]]"),
        (6f64.ln() * per_strip + (88f64 / 6.0).ln() * per_cell) / 2.0,
        1e-11,
    );
    // An address may pass from a column of three cells to two cells of a row, and never back.
    let one_way = "off = [1, 5, 6, 8, 9, 11, 12]\nnever = [[2, 4], [2, 7], [2, 10], [3, 4], [3, 7], [3, 10]]";
    near(grid(one_way), 3f64.ln() * per_cell + 2f64.ln() * (per_strip - per_cell), 1e-11);
}

#[test]
fn a_higher_power_spells_the_same_tiles() {
    let mut random = fastrand::Rng::with_seed(2);
    for (name, letters, power, steps) in
        [("loop-triangle", 4, 2, 4), ("quadratic", 2, 3, 9)].into_iter().flat_map(|case| [case; 15])
    {
        let rules = Rules::random(letters, &mut random);
        let mut scene = edited(name, |object| rules.give_to(object));
        let before = addresses(first(&snapshot(&scene)), steps);
        scene.objects[0].patterns.set_power(power, letters).unwrap();
        assert_eq!(addresses(first(&snapshot(&scene)), steps), before, "{rules:?}");
    }
}

#[test]
fn the_chaos_game_fills_a_restricted_set_and_never_leaves_it() {
    const LENGTH: u32 = 5;
    let square = "affine.maps = [{ matrix = [[0.5, 0], [0, 0.5]], shift = [0, 0] }, { matrix = [[0.5, 0], [0, 0.5]], shift = [1, 0] },\
        { matrix = [[0.5, 0], [0, 0.5]], shift = [0, 1] }, { matrix = [[0.5, 0], [0, 0.5]], shift = [1, 1] }]";
    let word_of = |point: [f64; 2]| {
        let [x, y] = point.map(|along| (along * f64::from(1 << (LENGTH - 1))) as usize);
        (0..LENGTH).rev().map(|bit| 1 + (x >> bit & 1) + 2 * (y >> bit & 1)).collect::<Word>()
    };
    let mut random = fastrand::Rng::with_seed(8);
    for _ in 0..12 {
        let (rules, mut scene) = (Rules::random(4, &mut random), with_object(square));
        rules.give_to(&mut scene.objects[0]);
        let (snapshot, words) = (snapshot(&scene), rules.words(LENGTH as usize));
        let attractor = first(&snapshot);
        let Some((game, start)) = ChaosGame::new(&attractor.subset).zip(attractor.walk().zone(RootId::FIRST).start)
        else {
            continue;
        };
        let net: Vec<_> = attractor.shape.net(RootId::FIRST).copied().collect();
        let (mut orbit, mut rounded) = (game.orbit(1, start), Coordinates::default());
        orbit.fill(&net, false, 40_000, &mut rounded);
        let quick = (0..rounded.len()).map(|index| rounded.get(index)).map(|[x, y, _]| [x.into(), y.into()]).collect();
        for points in [quick, Vec::from_iter((0..40_000).map(|_| orbit.point(&net).xy().into()))] {
            // A point on the border of a cell may be counted on either side.
            let around = |&[x, y]: &[f64; 2]| {
                [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]].map(|[a, b]| word_of([x + a * 1e-3, y + b * 1e-3]))
            };
            assert!(points.iter().all(|point| around(point).iter().any(|word| words.contains(word))), "{rules:?}");
            assert!(words.is_subset(&points.iter().flat_map(around).collect()), "{rules:?}");
        }
    }
}

#[test]
fn a_map_that_cannot_repeat_does_not_bound_the_radius_from_below() {
    let snapshot = snapshot(&edited("quadratic", |object| object.patterns.never = vec![vec![2, 2]]));
    let bounds = spectral_bounds(&first(&snapshot).subset, Effort::Thorough);
    let alternating = (0.35f64 * 0.65).sqrt();
    assert!((bounds.lower - alternating).abs() < 1e-6 && bounds.upper < 0.55, "{bounds:?}");
}

fn region(faces: &[u32], off: &[usize]) -> Region {
    Region { faces: faces.to_vec().into(), off: off.to_vec(), ..Region::default() }
}

#[test]
fn each_face_has_the_maps_of_its_last_region_and_the_dimension_is_the_greatest() {
    let mut scene = edited("icosahedron", |object| {
        object.patterns.off = vec![1, 2];
        object.patterns.never = vec![vec![3, 3]];
        object.patterns.regions = vec![region(&[0, 1, 2], &[1, 2, 3, 4]), region(&[2, 7], &[4]), region(&[], &[])];
        object.patterns.regions[1].never = Some(Vec::new());
    });
    let counts: Vec<(u32, usize)> =
        addresses(first(&snapshot(&scene)), 4).iter().map(|(face, own)| (*face, own.len())).collect();
    assert_eq!(counts, Vec::from_iter((2..20).map(|face| (face, if face == 2 || face == 7 { 81 } else { 8 }))));
    assert!((dimension_of(&scene) - 3f64.log2()).abs() < 1e-11, "the whole region has no face");
    assert_eq!(load(&scene.to_text(Path::new(""), None).unwrap()).unwrap(), scene);

    let mut evaluator = Evaluator::default();
    let before = evaluator.snapshot(&scene, 0.0).unwrap();
    scene.objects[0].patterns.regions[2] = region(&[9], &[]);
    let after = evaluator.snapshot(&scene, 0.0).unwrap();
    assert!(std::sync::Arc::ptr_eq(&first(&before).subset, &first(&after).subset), "brushing keeps the tables");
    assert!((dimension_of(&scene) - ((3.0 + 21f64.sqrt()) / 2.0).log2()).abs() < 1e-11, "it has the object's words");
}

#[test]
fn a_region_names_faces_of_the_input_however_they_are_split() {
    let house = "points = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0.5, 2, 0], [2, 0, 0], [2, 1, 0]]\n\
        faces = [[0, 0, 0], [0, 1, 2, 3], [3, 2, 4], [1, 5, 6, 2]]";
    for scheme in ["loop", "catmull-clark", "sqrt3"] {
        let text = format!(
            "version = 2\n[[object]]\noff = [1, 2, 3, 4]\nnever = [[1]]\nregion = [{{ faces = [3], never = [] }}]\n\
            [object.mesh]\nscheme = \"{scheme}\"\n{house}"
        );
        let text = if scheme == "sqrt3" { text.replace("3, 4]\nnever", "3, 4, 5, 6, 7, 8, 9]\nnever") } else { text };
        let snapshot = snapshot(&load(&text).unwrap());
        let bounds = Bounds::of(first(&snapshot).subset_samples());
        assert!(bounds.min.x > 0.8 && bounds.max.x > 1.9, "{scheme}: {bounds:?}");
    }
}

#[test]
fn a_sweep_spreads_from_its_face_and_ends_in_the_pattern() {
    let mut scene = edited("torus", |object| {
        object.patterns.never = vec![vec![3, 1]];
        object.patterns.sweep_from = Some(5);
    });
    let pattern = addresses(first(&snapshot(&scene)), 3);
    Animation::Sweep.apply(&mut scene, &mut Evaluator::default()).unwrap();
    let presences = |share: f64| -> Vec<f64> {
        let snapshot = Evaluator::default().snapshot(&scene, share * scene.timeline.seconds).unwrap();
        RootId::all(32).map(|root| first(&snapshot).walk().zone(root).least_presence).collect()
    };
    let moments: Vec<Vec<f64>> = (0..=100).map(|moment| presences(f64::from(moment) / 100.0)).collect();
    assert!(moments[0] == [1.0; 32] && moments[100] == [0.0; 32]);
    for pair in moments.windows(2) {
        assert!(pair[0].iter().zip(&pair[1]).all(|(before, after)| (0.0..0.12).contains(&(before - after))));
        assert!(pair[1].iter().all(|&other| other >= pair[1][5]));
    }
    assert!(moments[45][5] == 0.0 && moments[45].contains(&1.0));
    assert_eq!(addresses(first(&Evaluator::default().snapshot(&scene, 7.9).unwrap()), 3), pattern);
}

#[test]
fn a_wrong_or_too_large_pattern_is_refused_with_its_place() {
    type Change = fn(&mut Object);
    let long_words = |object: &mut Object| {
        let mut random = fastrand::Rng::with_seed(1);
        object.patterns.never = (0..2000).map(|_| (0..100).map(|_| random.usize(1..=4)).collect()).collect();
    };
    let cases: [(&str, Change, &str); 8] = [
        ("torus", |object| object.patterns.never = vec![vec![3, 5]], "the forbidden word 3-5: there is no map 5"),
        ("torus", |object| object.patterns.never = vec![vec![]], "needs at least one map"),
        (
            "torus",
            |object| object.patterns.off_by_level = vec![vec![], vec![0]],
            "level 2 of off_by_level: there is no map 0",
        ),
        (
            "torus",
            |object| object.patterns.regions = vec![region(&[32], &[])],
            "region 1: there is no face 32: the faces are 0 to 31",
        ),
        ("torus", |object| object.patterns.regions = vec![region(&[1], &[9])], "region 1: there is no map 9"),
        ("torus", |object| object.patterns.sweep_from = Some(40), "sweep_from: there is no face 40"),
        ("koch", |object| object.patterns.regions = vec![region(&[0], &[])], "only a mesh or a set of patches"),
        ("torus", long_words, "past the limit of 250000"),
    ];
    for (name, edit, words) in cases {
        let message = failure(&edited(name, edit));
        assert!(message.contains(words), "{message}");
    }
}
