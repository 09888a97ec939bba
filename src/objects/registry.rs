//! The list of the kinds of object.

/// Hands the list to another macro. Each line is a kind's file, which is also the name of its table
/// in a scene, and its type.
macro_rules! with_kinds {
    ($then:ident) => {
        $then! {
            curve: Curve,
            patch: Patch,
            patches: Patches,
            triangle: BezierTriangle,
            lattice: Lattice,
            mesh: MeshObject,
            affine: Affine,
            controlled: Controlled,
            matrices: Matrices,
            interpolation: Interpolation,
            aggregate: Aggregate,
            complex: Complex,
            generator: Generator,
            hoist: Hoist,
            intersection: Intersection,
        }
    };
}

pub(crate) use with_kinds;
