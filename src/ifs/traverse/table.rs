//! Leaf tables: the last few maps of every word, multiplied out once and for all nets.

use super::kernel::Packed;
use super::small_table::SmallTable;
use crate::error::Result;
use crate::ifs::subset::automaton::Automaton;
use crate::ifs::subset::language::Language;
use crate::ifs::system::domain::place_key;
use crate::ifs::{Kind, Map, MapSet, Pattern, Place, Row, Shape, System, Tile};
use crate::ifs::{KindId, StateId};
use crate::limits;
use crate::sync::lock;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, OnceLock};

/// Where the words of a table end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Cut {
    /// After this many maps.
    Steps(u32),
    /// When the tile has shrunk by so many parts of an octave.
    Shrink { parts: u32, per_octave: u32 },
}

impl Cut {
    /// The cut that shrinks a tile of a kind by at least `factor`. Rounding to quarter octaves keeps tables few.
    pub fn shrinking_by(factor: f64, kind: &Kind) -> Self {
        // Every map takes off at least one part, so a part must be no more than the slowest one does.
        let per_octave = ((-0.25 / kind.slowest_ratio().log2()).round() as u32).max(2) * 4;
        Self::Shrink { parts: (factor.log2() * 4.0).ceil().clamp(0.0, 1e4) as u32 * (per_octave / 4), per_octave }
    }

    fn is_reached(self) -> bool {
        matches!(self, Self::Steps(0) | Self::Shrink { parts: 0, .. })
    }

    fn after(self, map: &Map, scale: f64) -> Self {
        match self {
            Self::Steps(steps) => Self::Steps(steps - 1),
            Self::Shrink { parts, per_octave } => {
                let taken = (-f64::from(per_octave) * (map.ratio * scale).log2()).round() as u32;
                Self::Shrink { parts: parts.saturating_sub(taken.max(1)), per_octave }
            }
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Content {
    /// One point of the subset's attractor per tile.
    Points,
    /// The tiles' corners and faces.
    Tiles,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct TableSpec {
    pub kind: KindId,
    pub state: StateId,
    pub cut: Cut,
    pub content: Content,
    pub normals: bool,
}

/// Rows of weights, one per vertex, and the faces between the vertices.
#[derive(Debug, Default)]
pub struct Table {
    pub(in crate::ifs) columns: usize,
    /// Positions, then the two tangents if normals were asked for.
    pub(in crate::ifs) rows: [Vec<f64>; 3],
    pub places: Vec<Place>,
    pub faces: Vec<u32>,
    pub face_size: usize,
    pub tiles: usize,
    /// The length of its longest word.
    pub longest: u32,
    pub(in crate::ifs) packed: [OnceLock<Packed>; 3],
    /// What brings the largest weight of each vertex's two tangents to 1.
    pub(in crate::ifs) tangent_scales: OnceLock<Vec<[f64; 2]>>,
    pub(in crate::ifs) bled: OnceLock<Packed>,
    /// As it is, and with its border pushed out.
    pub(in crate::ifs) small: [OnceLock<SmallTable>; 2],
    triangles: OnceLock<Vec<[u32; 3]>>,
    border: OnceLock<Vec<bool>>,
}

impl Table {
    pub fn len(&self) -> usize {
        self.rows[0].len() / self.columns
    }

    pub fn has_normals(&self) -> bool {
        !self.rows[1].is_empty()
    }

    #[inline(always)]
    pub(in crate::ifs) fn row(&self, channel: usize, vertex: usize) -> &[f64] {
        &self.rows[channel][vertex * self.columns..][..self.columns]
    }

    pub fn polygons(&self) -> std::slice::ChunksExact<'_, u32> {
        self.faces.chunks_exact(self.face_size)
    }

    pub fn triangles(&self) -> &[[u32; 3]] {
        self.triangles.get_or_init(|| {
            self.polygons().flat_map(|face| (2..face.len()).map(|i| [face[0], face[i - 1], face[i]])).collect()
        })
    }

    /// The vertices along a whole curve, or once around a whole surface and back to the first.
    pub fn outline(&self, tile: Tile) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.places.len()).collect();
        if tile.is_surface() {
            let angle = |vertex: usize| {
                let offset = self.places[vertex] - tile.centre();
                offset.y.atan2(offset.x)
            };
            order.retain(|&vertex| self.border()[vertex]);
            order.sort_by(|&a, &b| angle(a).total_cmp(&angle(b)));
            order.extend(order.first().copied());
        }
        order
    }

    /// For each vertex, whether another leaf may hold it too.
    pub fn border(&self) -> &[bool] {
        self.border.get_or_init(|| {
            let mut border = vec![false; self.len()];
            if self.face_size == 2 {
                self.faces.iter().for_each(|&end| border[end as usize] ^= true);
                return border;
            }
            let sides =
                |face: &[u32]| (0..face.len()).map(|i| [face[i], face[(i + 1) % face.len()]]).collect::<Vec<_>>();
            let all: rustc_hash::FxHashSet<[u32; 2]> = self.polygons().flat_map(sides).collect();
            all.iter().filter(|[a, b]| !all.contains(&[*b, *a])).flatten().for_each(|&end| border[end as usize] = true);
            border
        })
    }
}

/// The part of a system's attractor that some patterns select, with its tables.
/// None of it depends on the control points, or on which root is in which zone, so it is kept while those change.
#[derive(Debug)]
pub struct Subset {
    pub system: Arc<System>,
    /// By zone.
    pub patterns: Vec<Pattern>,
    pub language: Arc<Language>,
    pub automaton: Automaton,
    tables: Mutex<FxHashMap<TableSpec, Arc<Table>>>,
    counts: Mutex<FxHashMap<(KindId, StateId, Cut), f64>>,
}

impl Subset {
    /// The same maps are off everywhere.
    pub fn new(system: Arc<System>, maps: MapSet) -> Self {
        let language = Language::plain(&maps);
        Self::of_language(system, vec![maps.into()], language).expect("one context has no limit")
    }

    /// The same within the limit, for maps that nobody has asked for.
    #[cfg(feature = "viewer")]
    pub fn if_small(system: Arc<System>, maps: MapSet) -> Option<Self> {
        let language = Arc::new(Language::plain(&maps));
        let automaton = Automaton::new(&system.domain, language.clone(), Some(&limits::AUTOMATON)).ok()?;
        Some(Self {
            system,
            patterns: vec![maps.into()],
            language,
            automaton,
            tables: Mutex::default(),
            counts: Mutex::default(),
        })
    }

    /// There must be a pattern, and all must have the same power.
    pub fn of_patterns(system: Arc<System>, patterns: Vec<Pattern>) -> Result<Self> {
        let language = Language::new(&patterns)?;
        Self::of_language(system, patterns, language)
    }

    /// For a language that no pattern spells.
    pub(in crate::ifs) fn of_common(system: Arc<System>, language: Language) -> Result<Self> {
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
        // The limit on maps is what bounds a plain set of them.
        let limit = (language.context_count() > 1).then_some(&limits::AUTOMATON);
        let automaton = Automaton::new(&system.domain, read, limit)?;
        Ok(Self { system, patterns, language, automaton, tables: Mutex::default(), counts: Mutex::default() })
    }

    pub fn full(system: Arc<System>) -> Self {
        let maps = MapSet::all(system.map_count());
        Self::new(system, maps)
    }

    /// The same without whatever is fading.
    pub fn settled(&self) -> Result<Self> {
        Self::of_patterns(self.system.clone(), self.patterns.iter().map(Pattern::settled).collect())
    }

    /// The maps on offer. Those are on that come in any address.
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

    pub fn table(&self, spec: TableSpec) -> Arc<Table> {
        let tables = || lock(&self.tables);
        if let Some(table) = tables().get(&spec) {
            return table.clone();
        }
        let table = if spec.cut.is_reached() { self.single_tile(spec) } else { self.joined(spec) };
        tables().entry(spec).or_insert_with(|| Arc::new(table)).clone()
    }

    fn empty_table(&self, spec: TableSpec) -> Table {
        let face_size = self.system.domain.tile.face_size();
        Table { columns: self.system.kinds[spec.kind].size, face_size, ..Table::default() }
    }

    fn single_tile(&self, spec: TableSpec) -> Table {
        let TableSpec { kind, state, content, normals, .. } = spec;
        let tile = self.system.domain.tile;
        if self.automaton.is_shadowed(state) {
            return self.empty_table(spec);
        }
        let mut table = Table { tiles: 1, ..self.empty_table(spec) };
        let add_tangents = |table: &mut Table, tangents: &[Row; 2]| {
            table.rows[1..].iter_mut().zip(tangents).for_each(|(rows, row)| rows.extend(row));
        };
        if content == Content::Points || tile == Tile::Cloud {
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
                table.places.push(tile.corners()[corner]);
                table.places.len() as u32 - 1
            });
            table.faces.push(number);
        }
        table
    }

    /// Joins the children's tables, each pulled back through its map.
    fn joined(&self, spec: TableSpec) -> Table {
        let domain = &self.system.domain;
        let mut table = self.empty_table(spec);
        // Under a `Shrink` cut words can be too long for their places to be told apart.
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
            numbers.reserve(child.places.len());
            for vertex in 0..child.len() {
                let next = table.len() as u32;
                if let Some(place) = child.places.get(vertex) {
                    let place = piece.at(&centre.map_or(*place, |_| domain.tile.centre().lerp(place, step.scale)));
                    let number = if merge { *numbers.entry(place_key(&place)).or_insert(next) } else { next };
                    renumbered.push(number);
                    if number != next {
                        continue;
                    }
                    table.places.push(place);
                }
                let mut point = child.row(0, vertex);
                if let Some(centre) = centre {
                    shrunk.clear();
                    shrunk.extend(point.iter().zip(centre).map(|(p, c)| c + (p - c) * step.scale));
                    point = &shrunk;
                }
                map.weights.pull_onto(point, &mut table.rows[0]);
                for channel in (1..3).filter(|_| spec.normals) {
                    map.weights.pull_onto(child.row(channel, vertex), &mut table.rows[channel]);
                }
            }
            table.faces.extend(child.faces.iter().map(|&vertex| renumbered[vertex as usize]));
        }
        table
    }
}

/// One thread's view of a subset's tables, which needs no lock once it is warm.
pub struct Tables<'a> {
    shape: &'a Shape,
    subset: &'a Subset,
    is_fading: bool,
    most_tiles: usize,
    known: FxHashMap<TableSpec, Option<Arc<Table>>>,
}

impl<'a> Tables<'a> {
    /// `most_tiles` trades the cost of walking against the cache that a table fills.
    pub fn new(shape: &'a Shape, subset: &'a Subset, most_tiles: usize) -> Self {
        Self {
            shape,
            subset,
            is_fading: shape.detail.is_some() && subset.is_fading(),
            most_tiles,
            known: FxHashMap::default(),
        }
    }

    /// The table for a tile that is so many steps from the input. `None` if the walk should go on: the table would be
    /// too large, or its vertices are not all on the grid of the shape's detail.
    pub fn get(&mut self, taken: u32, mut spec: TableSpec) -> Option<&Arc<Table>> {
        let Self { shape, subset, is_fading, most_tiles, known } = self;
        if let Some(detail) = shape.detail_below(taken) {
            let is_on_grid = matches!(spec.cut, Cut::Steps(steps) if taken + steps <= shape.detailed_steps());
            (spec.cut.is_reached() || is_on_grid && spec.content == Content::Tiles && !*is_fading).then_some(())?;
            spec.kind = detail.regular_kind;
        }
        let small_enough = |spec: &TableSpec| {
            // A mesh has thousands of kinds near its roots, each met too seldom to repay a table, and
            // dozens at its extraordinary vertices that repay only a small one.
            let most = match subset.system.is_recurrent(spec.kind) {
                true if subset.system.is_regular(spec.kind) => *most_tiles,
                true => *most_tiles / 4,
                false => 4,
            };
            // With few maps on, a table of few tiles could span a shrink that `f32` cannot hold.
            let shallow = match spec.cut {
                Cut::Steps(steps) => steps <= 10,
                Cut::Shrink { parts, per_octave } => parts <= (10 * per_octave).min(160),
            };
            shallow && subset.count(spec.kind, spec.state, spec.cut) <= most as f64
        };
        known.entry(spec).or_insert_with(|| small_enough(&spec).then(|| subset.table(spec))).as_ref()
    }
}
