//! Bakes a model's colours onto the surface of its cage, as one texture with a chart for each face. A renderer so knows
//! only one form of coloured mesh. A chart has as many texels as the model has there, however coarse the cage is.

mod charts;
mod source;

use super::cage_surface::{CageSurface, each_fine_leaf};
use crate::attractor::mesh::triangle::{Triangle, side_for_area};
use crate::base::{Bounds, Colour, Point, ProgressMonitor, Result};
use crate::model::texturing::{
    Bitmap, ColouredMesh, CornerColour, ModelColours, SurfaceColours, TextureImage, TextureSampling, Wrap,
};
use charts::{ChartLayout, FaceChart, GUTTER, MIPMAPS, Texel};
use rayon::prelude::*;
use source::{ColourSource, Sight};
use std::ops::Range;

/// The fewest texels along the model's diagonal. Fewer would blur the borders between plain colours.
const LEAST_DENSITY: f64 = 900.0;
/// A chart is as dense as this share of its face asks for.
const SERVED: f64 = 0.7;
/// The model is looked for this many times as far off as its nearest point is, and this share of its diagonal more.
const REACH: [f64; 2] = [1.5, 0.002];
/// A chart is painted in bands of this many rows, and so many bands between two reports of progress. That bounds the
/// memory, however few and large the charts are.
const ROWS_PER_BAND: usize = 16;
const BANDS_AT_ONCE: usize = 128;
/// The texels of a square of this side look for the model together.
const BLOCK: usize = 8;

#[derive(Clone, Copy)]
struct PatchVertex {
    /// The vertex's coordinates in the domain of its face.
    uv: [f64; 2],
    position: Point,
    normal: Point,
    reach: f64,
}

/// The surface of one face of the cage.
#[derive(Clone, Default)]
struct FacePatch {
    vertices: Vec<PatchVertex>,
    triangles: Vec<[usize; 3]>,
}

/// Bakes the colours of a model onto a cage, whose faces must be triangles.
pub fn bake(model: ColouredMesh, cage: &CageSurface, progress: ProgressMonitor) -> Result<ModelColours> {
    if let Some(colour) = model.colours.uniform(model.faces) {
        let mut colours = ModelColours::default();
        (0..cage.faces.len())
            .for_each(|face| colours.set_face(&cage.faces, face, [CornerColour::plain(colour); 3], None));
        return progress.reach(1.0).map(|()| colours);
    }
    let (source, mut patches, diagonal) =
        (ColourSource::new(model)?, patches(cage)?, Bounds::of(&cage.points).diagonal());
    let wanted: Vec<f64> = patches.par_iter_mut().map(|patch| patch.measure(&source, diagonal)).collect();
    let ChartLayout { charts, size: [width, height] } = ChartLayout::new(&wanted);
    let mut image = Bitmap { width, height, pixels: vec![[128; 4]; width * height] };
    let bands_of = |(face, chart): (usize, &FaceChart)| {
        let [low, high] = box_around(&chart.corners, 2.0 * GUTTER);
        (low[1]..high[1]).step_by(ROWS_PER_BAND).map(move |top| (face, top..high[1].min(top + ROWS_PER_BAND)))
    };
    let bands = Vec::from_iter(charts.iter().enumerate().flat_map(bands_of));
    for (done, some) in bands.chunks(BANDS_AT_ONCE).enumerate() {
        progress.reach((done * BANDS_AT_ONCE) as f64 / bands.len() as f64)?;
        let paint = |(face, rows): &(usize, Range<usize>)| patches[*face].paint(&charts[*face], rows, &source);
        let painted: Vec<Vec<PaintedTexel>> = some.par_iter().map(paint).collect();
        for &PaintedTexel { at: [column, row], colour: Colour([red, green, blue]) } in painted.iter().flatten() {
            image.pixels[row.min(height - 1) * width + column.min(width - 1)] = [red, green, blue, u8::MAX];
        }
    }
    let sampling = TextureSampling { wrap: [Wrap::Clamp; 2], mipmaps: Some(MIPMAPS), ..TextureSampling::default() };
    let uv = |texel: Texel| [(texel.x / width as f64) as f32, (texel.y / height as f64) as f32];
    textured(cage, TextureImage::new(image.encode()?, sampling), |face| charts[face].corners.map(uv))
}

fn textured(cage: &CageSurface, image: TextureImage, uvs: impl Fn(usize) -> [[f32; 2]; 3]) -> Result<ModelColours> {
    let mut colours = ModelColours::default();
    let texture = colours.add_texture(image)?;
    for face in 0..cage.faces.len() {
        let corners = uvs(face).map(|uv| CornerColour { colour: Colour::WHITE, uv });
        colours.set_face(&cage.faces, face, corners, Some(texture));
    }
    Ok(colours)
}

/// Returns the patch of each face. Its uvs are found just as a texture's are when it is drawn, whatever the scheme.
fn patches(cage: &CageSurface) -> Result<Vec<FacePatch>> {
    let blank = Bitmap { width: 1, height: 1, pixels: vec![[0; 4]] }.encode()?;
    let domains =
        textured(cage, TextureImage::new(blank, TextureSampling::default()), |_| [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])?;
    let (shape, mesh) = (&cage.shape, ColouredMesh { points: &cage.points, faces: &cage.faces, colours: &domains });
    let domains = SurfaceColours::new(mesh, &cage.prepared, &shape.roots, &shape.system.domain)?;
    let mut patches = vec![FacePatch::default(); cage.faces.len()];
    each_fine_leaf(shape, true, |node, table, points| {
        let (FacePatch { vertices, triangles }, colours) =
            (&mut patches[shape.roots.input_face(node.root) as usize], domains.of_tile(shape, node));
        triangles.extend(table.triangles().iter().map(|face| face.map(|corner| vertices.len() + corner as usize)));
        vertices.extend(table.uvs.iter().zip(points).map(|(uv, point)| PatchVertex {
            uv: colours.at(uv).uv.map(f64::from),
            position: point.position,
            normal: point.normal,
            reach: 0.0,
        }));
    });
    Ok(patches)
}

struct PaintedTexel {
    at: [usize; 2],
    colour: Colour,
}

/// The triangle of a patch that a texel takes its point from.
#[derive(Clone, Copy)]
struct Claim {
    triangle: usize,
    weights: [f64; 3],
    /// How many texels the texel lies beyond the triangle's sides.
    beyond: f64,
}

impl FacePatch {
    fn side(&self) -> f64 {
        let area = |face: &[usize; 3]| Triangle(face.map(|corner| self.vertices[corner].position)).area();
        side_for_area(self.triangles.iter().map(area).sum())
    }

    /// Finds how far off the model is at each vertex. Returns the side of a chart that keeps the model's resolution.
    fn measure(&mut self, source: &ColourSource, diagonal: f64) -> f64 {
        let mut densities = Vec::new();
        for vertex in &mut self.vertices {
            let Some(spot) = source.surface.nearest(&vertex.position) else { continue };
            vertex.reach = REACH[0] * (spot.at - vertex.position).norm() + REACH[1] * diagonal;
            densities.push(source.density(&spot));
        }
        densities.sort_by(f64::total_cmp);
        let density = densities.get((SERVED * densities.len() as f64) as usize).copied().unwrap_or(0.0);
        (self.side() * density.max(LEAST_DENSITY / diagonal)).min(f64::from(u16::MAX))
    }

    fn paint(&self, chart: &FaceChart, rows: &Range<usize>, source: &ColourSource) -> Vec<PaintedTexel> {
        let [[left, _], [right, _]] = box_around(&chart.corners, 2.0 * GUTTER);
        let (low, high) = ([left, rows.start], [right, rows.end]);
        let (width, density) = (high[0] - low[0], chart.side() / self.side());
        let centre = |column: usize, row: usize| Texel::new(column as f64 + 0.5, row as f64 + 0.5);
        let mut claims: Vec<Option<Claim>> = vec![None; width * (high[1] - low[1])];
        for (triangle, face) in self.triangles.iter().enumerate() {
            let is_on_border = |&corner: &usize| {
                let [x, y] = self.vertices[corner].uv;
                x.min(y).min(1.0 - x - y) < 1e-5
            };
            let corners = face.map(|corner| chart.at(self.vertices[corner].uv));
            let [from, to] = box_around(&corners, if face.iter().any(is_on_border) { 2.0 * GUTTER } else { 0.5 });
            if from[1] >= high[1] || to[1] <= low[1] {
                continue;
            }
            let (flat, columns) = (Barycentric::new(corners), from[0].max(low[0])..to[0].min(high[0]));
            for row in from[1].max(low[1])..to[1].min(high[1]) {
                for column in columns.clone() {
                    let claim = &mut claims[(row - low[1]) * width + column - low[0]];
                    let (weights, beyond) = flat.locate(&centre(column, row));
                    if claim.is_none_or(|claim| beyond < claim.beyond) {
                        *claim = Some(Claim { triangle, weights, beyond });
                    }
                }
            }
        }
        let whole = Barycentric::new(chart.corners);
        let sight = |at: [usize; 2]| {
            let Claim { triangle, weights, .. } = claims[(at[1] - low[1]) * width + at[0] - low[0]]?;
            let is_on_chart = whole.locate(&centre(at[0], at[1])).1 < GUTTER;
            if !is_on_chart {
                return None;
            }
            let corners = self.triangles[triangle].map(|corner| self.vertices[corner]);
            let position = Triangle(corners.map(|corner| corner.position)).at(weights);
            // In the gutter the position goes on, and the rest stays as it is at the border.
            let inner = weights.map(|weight| weight.max(0.0));
            let normal = Triangle(corners.map(|corner| corner.normal)).at(inner).try_normalize(0.0)?;
            let reach = (0..3).map(|i| corners[i].reach * inner[i]).sum::<f64>() / inner.iter().sum::<f64>();
            Some((at, Sight { point: position, normal, reach }))
        };
        let (mut painted, block) = (Vec::new(), |first: usize, axis: usize| first..high[axis].min(first + BLOCK));
        for top in rows.clone().step_by(BLOCK) {
            for left in (left..right).step_by(BLOCK) {
                let texels = block(top, 1).flat_map(|row| block(left, 0).map(move |column| [column, row]));
                let (texels, sights): (Vec<_>, Vec<_>) = texels.filter_map(sight).unzip();
                if !sights.is_empty() {
                    let colours = texels.into_iter().zip(source.colours_over(&sights, density));
                    painted.extend(
                        colours.filter_map(|(at, own)| Some(PaintedTexel { at, colour: Colour::from_linear(own?) })),
                    );
                }
            }
        }
        painted
    }
}

/// The box of texels around a triangle, as its first texel and the one after its last.
fn box_around([a, b, c]: &[Texel; 3], margin: f64) -> [[usize; 2]; 2] {
    let corners = [a.inf(b).inf(c).add_scalar(-margin), a.sup(b).sup(c).add_scalar(margin + 1.0)];
    corners.map(|corner| [corner.x as usize, corner.y as usize])
}

/// A triangle of the plane, ready to be asked about many points.
struct Barycentric {
    corners: [Texel; 3],
    /// Twice the signed area, and the altitude over each corner's opposite side.
    area: f64,
    altitudes: [f64; 3],
}

impl Barycentric {
    fn new(corners @ [a, b, c]: [Texel; 3]) -> Self {
        let area = (b - a).perp(&(c - a));
        Self { corners, area, altitudes: [c - b, a - c, b - a].map(|side| area.abs() / side.norm()) }
    }

    /// A point's weights, and how far it is beyond the furthest side. That is negative inside.
    fn locate(&self, point: &Texel) -> ([f64; 3], f64) {
        let [a, b, c] = self.corners.map(|corner| corner - point);
        let weights = [b.perp(&c), c.perp(&a), a.perp(&b)].map(|own| own / self.area);
        (weights, (0..3).map(|i| -weights[i] * self.altitudes[i]).fold(f64::MIN, f64::max))
    }
}
