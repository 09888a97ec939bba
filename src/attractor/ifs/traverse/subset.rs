//! A subset of an attractor, which counts its tiles and builds its stencil tables on demand.

use crate::attractor::ifs::subset::automaton::Automaton;
use crate::attractor::ifs::subset::language::Language;
use crate::attractor::ifs::{
    Content, Cut, KindId, MapSet, Pattern, Row, StateId, StencilTable, System, TableSpec, TileShape, uv_key,
};
use crate::base::{Result, limits, lock};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex};

/// The part of a system's attractor that some patterns select, with its stencil tables.
/// None of it depends on the control points, or on which root is in which zone, so it is kept while those change.
#[derive(Debug)]
pub struct Subset {
    pub system: Arc<System>,
    /// The pattern of each zone.
    pub patterns: Vec<Pattern>,
    pub language: Arc<Language>,
    pub automaton: Automaton,
    tables: Mutex<FxHashMap<TableSpec, Arc<StencilTable>>>,
    counts: Mutex<FxHashMap<(KindId, StateId, Cut), f64>>,
}

impl Subset {
    /// Makes the subset in which the same maps are off everywhere.
    pub fn new(system: Arc<System>, maps: MapSet) -> Self {
        let language = Language::plain(&maps);
        Self::of_language(system, vec![maps.into()], language).expect("one context has no limit")
    }

    /// Does as `new` for a set of maps that nobody has asked for, but returns `None` if the automaton is too large.
    pub fn if_small(system: Arc<System>, maps: MapSet) -> Option<Self> {
        let language = Arc::new(Language::plain(&maps));
        let automaton = Automaton::new(&system.domain, language.clone(), Some(&limits::AUTOMATON)).ok()?;
        Some(Self::with_automaton(system, vec![maps.into()], language, automaton))
    }

    /// Makes a zone for each pattern. There must be at least one, and all must have the same power.
    pub fn of_patterns(system: Arc<System>, patterns: Vec<Pattern>) -> Result<Self> {
        let language = Language::new(&patterns)?;
        Self::of_language(system, patterns, language)
    }

    /// Makes the subset of a language that no pattern spells.
    pub(in crate::attractor::ifs) fn of_common(system: Arc<System>, language: Language) -> Result<Self> {
        let all = MapSet::all(system.map_count());
        Self::of_language(system, vec![all.into()], language)
    }

    fn of_language(system: Arc<System>, patterns: Vec<Pattern>, language: Language) -> Result<Self> {
        let language = Arc::new(language);
        // With every word on, the power changes nothing, and one state shares its tables best.
        let read = if language.is_full() {
            Language::plain(&MapSet::all(system.map_count())).into()
        } else {
            language.clone()
        };
        // A language of one context needs no limit of its own, since the limit on maps bounds it.
        let limit = (language.context_count() > 1).then_some(&limits::AUTOMATON);
        let automaton = Automaton::new(&system.domain, read, limit)?;
        Ok(Self::with_automaton(system, patterns, language, automaton))
    }

    fn with_automaton(
        system: Arc<System>,
        patterns: Vec<Pattern>,
        language: Arc<Language>,
        automaton: Automaton,
    ) -> Self {
        Self { system, patterns, language, automaton, tables: Mutex::default(), counts: Mutex::default() }
    }

    pub fn full(system: Arc<System>) -> Self {
        let maps = MapSet::all(system.map_count());
        Self::new(system, maps)
    }

    /// Returns the subset without the tiles that are fading.
    pub fn settled(&self) -> Result<Self> {
        Self::of_patterns(self.system.clone(), self.patterns.iter().map(Pattern::settled).collect())
    }

    /// Returns the maps on offer. A map is on if it comes in any address.
    pub fn maps(&self) -> &MapSet {
        &self.language.maps
    }

    pub fn is_full(&self) -> bool {
        self.language.is_full()
    }

    pub fn is_fading(&self) -> bool {
        self.language.fading().next().is_some()
    }

    /// How many tiles lie below a node at a cut.
    pub fn count(&self, kind: KindId, state: StateId, cut: Cut) -> f64 {
        if cut.is_reached() {
            return if self.automaton.is_shadowed(state) { 0.0 } else { 1.0 };
        }
        // Steps are the same for every kind, so one count serves them all.
        let kind = if matches!(cut, Cut::Steps(_)) { KindId::FIRST } else { kind };
        let counts = || lock(&self.counts);
        if let Some(&count) = counts().get(&(kind, state, cut)) {
            return count;
        }
        let children = self.system.kinds[kind].maps.iter().zip(self.automaton.steps(state));
        let count =
            children.filter_map(|(map, step)| step.map(|s| self.count(map.to, s.to, cut.after(map, s.scale)))).sum();
        counts().insert((kind, state, cut), count);
        count
    }

    pub fn table(&self, spec: TableSpec) -> Arc<StencilTable> {
        let tables = || lock(&self.tables);
        if let Some(table) = tables().get(&spec) {
            return table.clone();
        }
        let table = if spec.cut.is_reached() { self.single_tile(spec) } else { self.joined(spec) };
        tables().entry(spec).or_insert_with(|| Arc::new(table)).clone()
    }

    fn empty_table(&self, spec: TableSpec) -> StencilTable {
        StencilTable::empty(self.system.kinds[spec.kind].size, self.system.domain.tile_shape.face_size())
    }

    fn single_tile(&self, spec: TableSpec) -> StencilTable {
        let TableSpec { kind, state, content, normals, .. } = spec;
        let tile = self.system.domain.tile_shape;
        let mut table = self.empty_table(spec);
        if self.automaton.is_shadowed(state) {
            return table;
        }
        table.tiles = 1;
        let add_tangents = |table: &mut StencilTable, tangents: &[Row; 2]| {
            table.rows[1..].iter_mut().zip(tangents).for_each(|(rows, row)| rows.extend(row));
        };
        if content == Content::Points || tile == TileShape::Cloud {
            if let Some((lead, cycle)) = self.automaton.lasting_address(state) {
                let (point, tangents) = self.system.at_address(kind, &lead, &cycle);
                table.rows[0] = point;
                if normals {
                    add_tangents(&mut table, &tangents);
                }
            }
            return table;
        }
        let owned = tile.faces().chunks(tile.face_size()).filter(|face| self.automaton.owns_face(state, tile, face));
        let mut numbers = [None; 7];
        for &corner in owned.flatten() {
            let corner = corner as usize;
            let number = *numbers[corner].get_or_insert_with(|| {
                table.rows[0].extend(self.system.corner(kind, corner));
                if normals {
                    add_tangents(&mut table, self.system.tangents(kind, corner));
                }
                table.uvs.push(tile.corners()[corner]);
                table.uvs.len() as u32 - 1
            });
            table.faces.push(number);
        }
        table
    }

    /// Joins the children's tables, each pulled back through its map.
    fn joined(&self, spec: TableSpec) -> StencilTable {
        let domain = &self.system.domain;
        let mut table = self.empty_table(spec);
        // Under a `Shrink` cut words can be too long for their uvs to be told apart.
        let merge = matches!(spec.cut, Cut::Steps(_));
        let mut numbers = FxHashMap::default();
        let (mut renumbered, mut shrunk) = (Vec::new(), Vec::new());
        let steps = self.automaton.steps(spec.state);
        for ((map, piece), step) in self.system.kinds[spec.kind].maps.iter().zip(&domain.pieces).zip(steps) {
            let Some(step) = step else { continue };
            let child =
                self.table(TableSpec { kind: map.to, state: step.to, cut: spec.cut.after(map, step.scale), ..spec });
            table.tiles += child.tiles;
            table.longest = table.longest.max(child.longest + 1);
            let centre = (step.scale < 1.0).then(|| self.system.centre(map.to));
            renumbered.clear();
            numbers.reserve(child.uvs.len());
            for vertex in 0..child.len() {
                let next = table.len() as u32;
                if let Some(uv) = child.uvs.get(vertex) {
                    let uv = piece.at(&centre.map_or(*uv, |_| domain.tile_shape.centre().lerp(uv, step.scale)));
                    let number = if merge { *numbers.entry(uv_key(&uv)).or_insert(next) } else { next };
                    renumbered.push(number);
                    if number != next {
                        continue;
                    }
                    table.uvs.push(uv);
                }
                let mut point = child.row(0, vertex);
                if let Some(centre) = centre {
                    shrunk.clear();
                    shrunk.extend(point.iter().zip(centre).map(|(p, c)| c + (p - c) * step.scale));
                    point = &shrunk;
                }
                map.weights.pull_onto(point, &mut table.rows[0]);
                if spec.normals {
                    for channel in 1..3 {
                        map.weights.pull_onto(child.row(channel, vertex), &mut table.rows[channel]);
                    }
                }
            }
            table.faces.extend(child.faces.iter().map(|&vertex| renumbered[vertex as usize]));
        }
        table
    }
}
