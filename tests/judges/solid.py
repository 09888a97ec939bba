"""Judges a solid with other people's code, and prints what it finds as JSON.

    solid.py FILE [NECK]

trimesh says whether it is closed, and MeshLab which triangles cross. With a neck, 0.3 of that is shaved off every
side on a grid, and `held` is the share of what is left that the largest piece has.
"""

import itertools
import json
import sys

import numpy as np
import pymeshlab
import trimesh
from scipy import ndimage


def voxels(mesh, step):
    corners = ((mesh.vertices - mesh.bounds[0]) / step + [1.513, 1.529, 1.5])[mesh.faces]
    flips = np.zeros(tuple(np.ceil(corners.max(axis=(0, 1))).astype(int) + 2), np.uint8)
    for some in np.array_split(corners, len(corners) // 20_000 + 1):
        low = np.ceil(some.min(axis=1)[:, :2]).astype(int)
        size = np.floor(some.max(axis=1)[:, :2]).astype(int) - low + 1
        counts = size.prod(axis=1)
        face = np.repeat(np.arange(len(some)), counts)
        rank = np.arange(len(face)) - np.repeat(counts.cumsum() - counts, counts)
        column = low[face] + np.stack([rank // size[face, 1], rank % size[face, 1]], axis=1)
        flat = some[face, :, :2] - column[:, None]
        one, other = np.roll(flat, -1, axis=1), np.roll(flat, -2, axis=1)
        areas = one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]
        hit = (areas > 0).all(axis=1) | (areas < 0).all(axis=1)
        depth = (areas[hit] * some[face[hit], :, 2]).sum(axis=1) / areas[hit].sum(axis=1)
        np.bitwise_xor.at(flips, (*column[hit].T, np.ceil(depth).astype(int)), 1)
    return np.bitwise_xor.accumulate(flips, axis=2).view(bool)


def held(mesh, neck):
    radius = 2.5
    solid = np.pad(voxels(mesh, 0.3 * neck / radius), 2)
    left = solid[2:-2, 2:-2, 2:-2].copy()
    for shift in itertools.product(range(-2, 3), repeat=3):
        if np.linalg.norm(shift) <= radius:
            left &= solid[tuple(slice(2 + own, side - 2 + own) for own, side in zip(shift, solid.shape))]
    sizes = np.bincount(ndimage.label(left, np.ones((3, 3, 3)))[0][left])
    return sizes.max() / sizes.sum()


mesh = trimesh.load(sys.argv[1], force="mesh")
lab = pymeshlab.MeshSet()
lab.add_mesh(pymeshlab.Mesh(mesh.vertices, mesh.faces))
lab.compute_selection_by_self_intersections_per_face()
found = {
    "closed": bool(mesh.is_volume),
    "shells": int(mesh.body_count),
    "euler": int(mesh.euler_number),
    "crossing": lab.current_mesh().selected_face_number(),
    "volume": mesh.volume,
    "area": mesh.area,
    "bounds": mesh.bounds.tolist(),
    "held": held(mesh, float(sys.argv[2])) if len(sys.argv) > 2 else None,
}
print(json.dumps(found))
