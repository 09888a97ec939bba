//! The control points of every kind of object, read and moved in one way.

use super::geometry::{self, Basis, Geometry, Moved, Symmetry};
use super::values::Position;
use crate::error::{Result, bail, ensure};
use crate::hoist::Flip;
use crate::ifs::Point;
use crate::schemes::affine::{self, AffineMap};
use nalgebra::Matrix3;
use std::collections::BTreeSet;

pub(super) fn with_moves(rest: &[Point], moved: &[Moved]) -> Result<Vec<Point>> {
    let mut points = rest.to_vec();
    for Moved { point, to } in moved {
        let Some(slot) = points.get_mut(*point as usize) else {
            bail!("point {point} is moved, but there are {}, counted from 0", rest.len())
        };
        *slot = to.0;
    }
    Ok(points)
}

pub(super) fn moves(rest: &[Point], points: &[Point]) -> Vec<Moved> {
    (0..)
        .zip(rest.iter().zip(points))
        .filter(|(_, (a, b))| a != b)
        .map(|(point, (_, &to))| Moved { point, to: Position(to) })
        .collect()
}

impl geometry::Affine {
    fn reference(&self) -> Result<Vec<Point>> {
        let fitted = affine::frame(self.maps()?);
        ensure!(self.frame.is_empty() || self.frame.len() == fitted.len(), "the frame needs {} points", fitted.len());
        Ok(if self.frame.is_empty() { fitted } else { self.frame.clone() })
    }

    /// Sets each map so that it takes the frame to its run of `images`.
    fn set_images(&mut self, images: &[Point]) -> Result<()> {
        let frame = self.reference()?;
        let sides = |points: &[Point], last: Point| {
            Matrix3::from_columns(&[
                points[1] - points[0],
                points[2] - points[0],
                points.get(3).map_or(last, |p| p - points[0]),
            ])
        };
        let Some(inverse) = sides(&frame, Point::z()).try_inverse() else { bail!("the frame is flat") };
        let moved = |(old, images): (&AffineMap, &[Point])| {
            let linear = sides(images, Point::zeros()) * inverse;
            let untouched = frame.iter().map(|point| old.at(point)).eq(images.iter().copied());
            if untouched { *old } else { AffineMap { linear, shift: images[0] - linear * frame[0], ..*old } }
        };
        // The frame is kept from here on, or it would move under the pointer as the attractor does.
        *self = Self {
            maps: self.maps()?.iter().zip(images.chunks(frame.len())).map(moved).collect(),
            frame,
            ..Self::default()
        };
        Ok(())
    }
}

impl geometry::Hoist {
    /// Keeps the ends in place, and moves the partner of each moved point as the symmetry demands.
    fn move_points(&mut self, points: &[Point]) {
        let last = points.len() - 1;
        let flip = match self.symmetry {
            Symmetry::Free => None,
            Symmetry::Mirror => Some(Flip::ReflectY),
            Symmetry::Rotate => Some(Flip::Rotate),
        };
        let (origin, before) = (self.origin().push(0.0), self.points.clone());
        for i in (1..last).filter(|&i| points[i] != before[i] + origin) {
            self.points[i] = points[i] - origin;
            if let Some(partner) = flip.map(|flip| flip.apply(&self.points[i].xy()).push(0.0)) {
                self.points[last - i] = if 2 * i == last { (partner + self.points[i]) / 2.0 } else { partner };
            }
        }
    }
}

impl Geometry {
    /// For an affine system these are the images of a frame under each map.
    pub fn control_points(&self) -> Result<Vec<Point>> {
        Ok(match self {
            Self::Mesh(mesh) => mesh.control_points()?,
            Self::Patches(set) => with_moves(set.rest(), &set.moved)?,
            Self::Lattice(lattice) if lattice.points.is_empty() => lattice.blueprint()?.1,
            Self::Controlled(system) if system.points.is_empty() => system.rest.clone(),
            Self::Affine(system) => {
                let frame = system.reference()?;
                system.maps()?.iter().flat_map(|map| frame.iter().map(|point| map.at(point))).collect()
            }
            Self::Hoist(curve) => curve.points.iter().map(|point| point + curve.origin().push(0.0)).collect(),
            Self::Curve(geometry::Curve { points, .. })
            | Self::Patch(geometry::Patch { points, .. })
            | Self::Lattice(geometry::Lattice { points, .. })
            | Self::Controlled(geometry::Controlled { points, .. })
            | Self::Matrices(geometry::Matrices { points, .. })
            | Self::Interpolation(geometry::Interpolation { points, .. })
            | Self::Aggregate(geometry::Aggregate { points, .. })
            | Self::Complex(geometry::Complex { points, .. }) => points.clone(),
        })
    }

    /// Whether its points cannot leave the plane z = 0.
    pub fn is_plane(&self) -> bool {
        match self {
            Self::Affine(system) => system.maps().is_ok_and(|maps| maps.iter().all(AffineMap::is_plane)),
            _ => matches!(self, Self::Interpolation(_) | Self::Aggregate(_) | Self::Complex(_) | Self::Hoist(_)),
        }
    }

    pub fn set_control_points(&mut self, mut new: Vec<Point>) -> Result<()> {
        let count = self.control_points()?.len();
        ensure!(new.len() == count && count > 0, "there are {count} control points, not {}", new.len());
        if self.is_plane() {
            new.iter_mut().for_each(|point| point.z = 0.0);
        }
        match self {
            Self::Mesh(mesh) => mesh.set_control_points(new),
            Self::Patches(set) if set.loaded.is_some() => set.moved = moves(set.rest(), &new),
            Self::Patches(geometry::Patches { points, moved, .. }) => {
                (*points, *moved) = (new, Vec::new());
            }
            Self::Affine(system) => system.set_images(&new)?,
            Self::Hoist(curve) => curve.move_points(&new),
            Self::Curve(geometry::Curve { points, .. })
            | Self::Patch(geometry::Patch { points, .. })
            | Self::Lattice(geometry::Lattice { points, .. })
            | Self::Controlled(geometry::Controlled { points, .. })
            | Self::Matrices(geometry::Matrices { points, .. })
            | Self::Interpolation(geometry::Interpolation { points, .. })
            | Self::Aggregate(geometry::Aggregate { points, .. })
            | Self::Complex(geometry::Complex { points, .. }) => *points = new,
        }
        Ok(())
    }

    /// The weights of a rational shape, or none.
    pub fn weights(&self) -> &[f64] {
        match self {
            Self::Curve(curve) => &curve.weights,
            Self::Patch(patch) => &patch.weights,
            Self::Patches(set) => &set.weights,
            _ => &[],
        }
    }

    /// The weights of a shape that can be rational. They are empty while it is not.
    pub fn weights_mut(&mut self) -> Option<&mut Vec<f64>> {
        match self {
            Self::Curve(curve) => Some(&mut curve.weights),
            Self::Patch(patch) => Some(&mut patch.weights),
            Self::Patches(set) => Some(&mut set.weights),
            _ => None,
        }
    }

    pub fn can_change_point_count(&self) -> bool {
        matches!(self, Self::Curve(_) | Self::Complex(_) | Self::Interpolation(_) | Self::Hoist(_))
    }

    /// Adds a point to a curve after `index`, halfway to the next one or beyond the end.
    /// A chain of Bézier spans gains a whole span, and a symmetric base curve a partner as well.
    pub fn insert_point(&mut self, index: usize) {
        fn insert(points: &mut Vec<Point>, index: usize, is_end: bool) {
            let new = if is_end {
                points[index] * 1.5 - points[index.max(1) - 1] * 0.5
            } else {
                points[index].lerp(&points[index + 1], 0.5)
            };
            points.insert(index + 1, new);
        }
        match self {
            Self::Curve(curve) => {
                for at in index..index + curve.points_per_span() {
                    let Some(piece) = curve.ranges().iter().position(|range| range.contains(&at)) else { return };
                    let is_end = curve.ranges()[piece].end == at + 1;
                    insert(&mut curve.points, at, is_end);
                    curve.pieces.iter_mut().skip(piece).take(1).for_each(|count| *count += 1);
                    if !curve.weights.is_empty() {
                        curve.weights.insert(at + 1, 1.0);
                    }
                }
            }
            Self::Complex(geometry::Complex { points, .. }) => {
                let is_end = index + 1 == points.len();
                insert(points, index, is_end);
            }
            Self::Interpolation(data) => {
                let index = index.min(data.scales.len() - 1);
                insert(&mut data.points, index, false);
                data.scales.insert(index, data.scales[index]);
            }
            Self::Hoist(curve) => {
                let gaps = curve.points.len() - 1;
                curve.with_partner(index.min(gaps - 1), gaps - 1).for_each(|gap| insert(&mut curve.points, gap, false));
            }
            _ => {}
        }
    }

    /// Removes points of a curve, unless it could not be built without them.
    pub fn remove_points(&mut self, indices: &BTreeSet<usize>) -> Result<()> {
        ensure!(indices.is_empty() || self.can_change_point_count(), "only a curve's points can be removed");
        let mut changed = self.clone();
        let enough = changed.control_points()?.len().saturating_sub(indices.len());
        for &index in indices.iter().rev() {
            // A span or a symmetry takes several points at once.
            if (index.max(enough) + 1..).contains(&changed.control_points()?.len()) {
                changed.remove_point(index)?;
                changed.build(&mut None)?;
            }
        }
        *self = changed;
        Ok(())
    }

    fn remove_point(&mut self, index: usize) -> Result<()> {
        match self {
            Self::Curve(curve) => {
                let Some((piece, range)) = curve.ranges().into_iter().enumerate().find(|(_, r)| r.contains(&index))
                else {
                    return Ok(());
                };
                let count = curve.points_per_span().min(range.len());
                let first = index.min(range.end - count);
                curve.points.drain(first..first + count);
                curve.pieces.iter_mut().skip(piece).take(1).for_each(|points| *points -= count);
                if !curve.weights.is_empty() {
                    curve.weights.drain(first..first + count);
                }
            }
            Self::Complex(curve) => _ = curve.points.remove(index),
            Self::Interpolation(data) => {
                data.points.remove(index);
                data.scales.remove(index.min(data.scales.len() - 1));
            }
            Self::Hoist(curve) => {
                ensure!(index > 0 && index + 1 < curve.points.len(), "the ends of a hoisted curve stay");
                curve.with_partner(index, curve.points.len() - 1).for_each(|point| _ = curve.points.remove(point));
            }
            _ => {}
        }
        Ok(())
    }
}

impl geometry::Curve {
    fn points_per_span(&self) -> usize {
        self.degree.filter(|_| self.basis == Basis::Bezier).unwrap_or(1)
    }
}

impl geometry::Hoist {
    /// An index and, under a symmetry, its mirror image in `0..=last`. The higher one comes first.
    fn with_partner(&self, index: usize, last: usize) -> impl Iterator<Item = usize> + use<> {
        let partner = if self.symmetry == Symmetry::Free { index } else { last - index };
        BTreeSet::from([index, partner]).into_iter().rev()
    }
}
