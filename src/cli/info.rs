//! The commands `info` and `list`, which describe a scene and the gallery.

use super::console::{print, print_json};
use super::opened::OpenedInput;
use crate::attractor::hoist::generations::Generation;
use crate::attractor::ifs::subset::pattern::{MapNumbers, words_text};
use crate::base::{Result, brief, brief_point, counted, interval};
use crate::output::inspect::equations::{AffineReport, MapReport, leading_numbers};
use crate::output::inspect::intersection::IntersectionReport;
use crate::output::inspect::report::{ObjectReport, RegionReport, Report, ValenceReport};
use crate::scene::document::gallery;
use crate::scene::objects::TypeFacts;

/// Larger matrices are left to `--json`.
const MAX_MATRIX_COLUMNS: usize = 12;
const MAX_MAPS: usize = 16;
const MAX_POINTS: usize = 24;

pub fn info(mut opened: OpenedInput, json: bool) -> Result<()> {
    let snapshot = opened.snapshot(0.0)?;
    let report = Report::new(&opened.input.scene.at(0.0)?, &snapshot);
    if json {
        return print_json(&report);
    }
    let heading =
        [&opened.input.scene.title, &opened.input.scene.about].into_iter().filter(|line| !line.is_empty()).cloned();
    let lines: Vec<String> = heading.chain(report.objects.iter().flat_map(describe)).collect();
    // Titles and names come from files, and must not drive the terminal.
    print(lines.iter().map(|line| line.replace(char::is_control, " ")).collect::<Vec<_>>().join("\n"))
}

fn numbers(list: &[usize]) -> String {
    list.iter().map(usize::to_string).collect::<Vec<_>>().join(",")
}

fn levels(list: &[MapNumbers]) -> String {
    let level = |off: &MapNumbers| if off.is_empty() { "none".into() } else { numbers(off) };
    list.iter().map(level).collect::<Vec<_>>().join(" | ")
}

fn describe_region(region: &RegionReport) -> String {
    let lists = [
        ("off", numbers(&region.maps_off)),
        ("never", words_text(&region.never)),
        ("off by level", levels(&region.off_by_level)),
    ];
    let lists = lists.into_iter().filter(|(_, list)| !list.is_empty()).map(|(name, list)| format!("; {name}: {list}"));
    let dimension = region.dimension.in_words().map_or("nothing is left".into(), |words| format!("dimension {words}"));
    format!("{}{}; {dimension}", counted(region.faces, "face", "faces"), lists.collect::<String>())
}

fn describe(object: &ObjectReport) -> Vec<String> {
    let facts = &object.facts;
    let mut lines = vec![String::new()];
    let mut add = |label: &str, value: String| lines.push(format!("{label:<16}{value}"));
    let geometry = if object.name == object.geometry { String::new() } else { format!(" ({})", object.geometry) };
    add("object", format!("{}{geometry}", object.name));
    if let Some(intersection) = &facts.intersection {
        describe_intersection(intersection, &mut add);
        if let Some(dimension) = facts.dimension.in_words() {
            add("dimension", dimension);
        }
        return lines;
    }
    if let Some(scheme) = facts.type_facts.scheme {
        add("scheme", scheme.title().into());
    }
    if facts.faces > 0 {
        add("faces", facts.faces.to_string());
    }
    add("control points", facts.control_points.to_string());
    if let Some([min, max]) = facts.control_bounds {
        add("bounds", format!("{} to {}", brief_point(min, 6), brief_point(max, 6)));
    }
    let is_wrapped = facts.type_facts.fit.is_some_and(|fit| fit.wrap);
    if let Some(fit) = facts.type_facts.fit {
        let wrap = if is_wrapped { " --wrap" } else { "" };
        add("fitted with", format!("--fit {} --detail {}{wrap}", fit.faces, fit.detail));
    }
    if let Some(distances) = facts.type_facts.fit_distances {
        add(if is_wrapped { "from its skin" } else { "from the model" }, distances.to_string());
    }
    for (index, entry) in facts.type_facts.entries.iter().enumerate() {
        let state = entry.error.clone().unwrap_or_else(|| counted(entry.maps.unwrap_or(0), "map", "maps"));
        let shown = if facts.type_facts.entry.as_ref() == Some(&entry.name) { ", shown" } else { "" };
        add(if index == 0 { "entries" } else { "" }, format!("{} ({state}{shown})", entry.name));
    }
    describe_generations(&facts.type_facts, &mut add);
    if facts.maps == 0 {
        return lines;
    }
    add("patch kinds", facts.kinds.to_string());
    let off = if facts.maps_off.is_empty() { "all on".into() } else { format!("off: {}", numbers(&facts.maps_off)) };
    add("maps", format!("{}, {off}", facts.maps));
    if !facts.never.is_empty() {
        add("never", words_text(&facts.never));
    }
    if !facts.off_by_level.is_empty() {
        add("off by level", levels(&facts.off_by_level));
    }
    for (number, region) in (1..).zip(&facts.regions) {
        add(&format!("region {number}"), describe_region(region));
    }
    if let Some(copies) = facts.copies {
        add("condensation", format!("{copies} copies in all levels"));
    }
    add("dimension", facts.dimension.in_words().unwrap_or("none: nothing is left".into()));
    if let Some(bounds) = &facts.joint_spectral_radius {
        add("convergence", format!("{}: the joint spectral radius is {bounds}", bounds.verdict));
    }
    if let Some(smoothness) = facts.smoothness() {
        add("smoothness", smoothness);
    }
    facts.extraordinary_vertices.iter().for_each(|found| describe_valence(found, &mut add));
    if let Some(distance) = facts.takagi_distance {
        add("from Takagi", brief(distance, 3));
    }
    for (index, preset) in facts.presets.iter().skip(1).enumerate() {
        let power = if preset.power > 1 { format!("--power {} ", preset.power) } else { String::new() };
        add(if index == 0 { "presets" } else { "" }, format!("{}: {power}--off {}", preset.name, numbers(&preset.off)));
    }
    if let Some(net) = object.net
        && object.map_details.iter().any(|map| map.affine.is_none())
    {
        add("matrices act on", net.into());
    }
    for map in object.map_details.iter().take(MAX_MAPS) {
        let label = format!("map {}{}", map.number, if map.on { "" } else { " (off)" });
        add(&label, format!("fixed point {}", brief_point(map.fixed_point, 6)));
        describe_map(map, object.net.is_some()).into_iter().for_each(|line| add("", line));
    }
    lines
}

fn describe_valence(ValenceReport { analysis, vertices }: &ValenceReport, add: &mut impl FnMut(&str, String)) {
    let (vertices, eigenvalues) = (counted(*vertices, "vertex", "vertices"), leading_numbers(&analysis.eigenvalues));
    add(&format!("valence {}", analysis.valence), format!("{vertices}; eigenvalues {eigenvalues}"));
    let [lambda, mu, weight] =
        [analysis.subdominant, analysis.subsubdominant, analysis.weight].map(|own| brief(own, 6));
    add("", format!("λ = {lambda} at Fourier index 1, μ = {mu} at index {}", analysis.spectrum.subsubdominant.index));
    add("", format!("Reif's test for C1: {}", analysis.smoothness_in_words()));
    if let Some(words) = analysis.curvature_in_words() {
        add("", format!("curvature: {words}"));
    }
    let safe = analysis.c1_weights.map_or(String::new(), |ends| format!("; the test passes {}", interval(ends)));
    add("", format!("it keeps {weight} of itself{safe}"));
}

fn describe_intersection(intersection: &IntersectionReport, add: &mut impl FnMut(&str, String)) {
    let IntersectionReport { of: [one, other], summary, points, common_addresses, .. } = intersection;
    add("of objects", format!("{one} and {other}"));
    add("in common", summary.clone());
    points.iter().take(MAX_POINTS).for_each(|&point| add("", brief_point(point, 9)));
    if points.len() > MAX_POINTS {
        add("", "and more, printed by --json".into());
    }
    if let Some(addresses) = common_addresses {
        add("addresses", addresses.to_string());
    }
}

fn describe_generations(facts: &TypeFacts, add: &mut impl FnMut(&str, String)) {
    for (number, Generation { length, change, crossings }) in facts.generations.iter().enumerate() {
        let change = change.map_or(String::new(), |change| format!(", {} from the one before", brief(change, 3)));
        let crossings =
            crossings.map_or("too many crossings to count".into(), |count| counted(count, "crossing", "crossings"));
        add(&format!("generation {number}"), format!("length {}{change}, {crossings}", brief(*length, 5)));
    }
    match facts.limit_estimate {
        Some(limit) => {
            let ratio = brief(limit.change_ratio, 2);
            add("limit", format!("{} (an estimate): each change is about {ratio} times the last", limit.verdict()));
            if let Some(value) = limit.dimension {
                add("dimension", format!("{value:.2} (an estimate)"));
            }
        }
        None if !facts.generations.is_empty() => add("limit", "an estimate takes 2 generations or more".into()),
        None => {}
    }
}

/// The matrix of an affine map is left out if limitset chose the net, since it then adds nothing to the equations.
fn describe_map(map: &MapReport, has_own_net: bool) -> Vec<String> {
    let eigenvalues = map.leading_eigenvalues().map(|values| format!("eigenvalues {values}"));
    let matrix = match map.matrix.as_ref().map(|rows| (rows.len(), rows[0].len())) {
        _ if has_own_net && map.affine.is_some() => Vec::new(),
        Some((rows, columns)) if columns > MAX_MATRIX_COLUMNS => {
            vec![format!("matrix {rows}×{columns}, printed by --json")]
        }
        _ => map.matrix_lines(),
    };
    eigenvalues.into_iter().chain(map.affine.iter().flat_map(AffineReport::equations)).chain(matrix).collect()
}

/// Prints one built-in scene per line, with its name first.
pub fn list() -> Result<()> {
    let line = |group: &gallery::Group, entry: &gallery::BuiltIn| {
        format!("{:<26}{:<24}{}", entry.name, group.title, entry.scene().title)
    };
    let lines = gallery::GROUPS.iter().flat_map(|group| group.entries.iter().map(move |entry| line(group, entry)));
    print(lines.collect::<Vec<_>>().join("\n"))
}
