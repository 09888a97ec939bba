//! The list of object types.

/// Hands the list to another macro. Each line has an object type's file, which is also the name of its table in a
/// scene, and its struct.
macro_rules! with_object_types {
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

pub(crate) use with_object_types;
