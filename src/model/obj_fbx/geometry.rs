//! Cuts the polygons of a mesh into triangles.

use std::sync::Arc;

use glam::DVec3;

use crate::model::geometry::{Geometry, Values};

/// ufbx cuts a polygon into a fan, and the thin triangles of two large fans cross in very many places.
const MOST_CORNERS_OF_A_FAN: u32 = 32;

/// The triangles of a large polygon, as indices of `positions`. Most of them are small.
fn clip_ears(positions: &Values, face: ufbx::Face) -> Vec<[u32; 3]> {
    let corner = |at: u32| DVec3::from(positions.get((face.index_begin + at) as usize));
    let corners: Vec<_> = (0..face.num_indices).map(|at| corner(at) - corner(0)).collect();
    let normal: DVec3 = corners.array_windows().map(|[a, b]| a.cross(*b)).sum();
    let Some(normal) = normal.try_normalize() else { return Vec::new() };
    let (right, up) = normal.any_orthonormal_pair();
    let flat = corners.iter().map(|corner| [corner.dot(right), corner.dot(up)]);
    let mut indices: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(flat, &[], &mut indices);
    let facing_front = |&[a, b, c]: &[u32; 3]| {
        let is_turned = (corner(b) - corner(a)).cross(corner(c) - corner(a)).dot(normal) < 0.0;
        if is_turned { [a, c, b] } else { [a, b, c] }.map(|at| face.index_begin + at)
    };
    indices.as_chunks().0.iter().map(facing_front).collect()
}

/// The value of each corner of each polygon. A corner that has none gets `missing`.
fn per_corner<T, const N: usize>(
    values: &[T],
    indices: &[u32],
    missing: f64,
    numbers: impl Fn(&T) -> [f64; N],
) -> Arc<Values> {
    let of_corner = |index: &u32| values.get(*index as usize).map_or([missing; N], &numbers);
    let numbers = indices.iter().flat_map(of_corner).map(|number| number as f32).collect();
    Arc::new(Values { numbers, width: N, step: 0.0 })
}

/// One geometry for each material of `mesh`, in its default pose.
pub fn parts(mesh: &ufbx::Mesh) -> Vec<Arc<Geometry>> {
    let vectors =
        |all: &ufbx::VertexVec3| per_corner(&all.values, &all.indices, 0.0, |v| [v.x, v.y, v.z]);
    let is_whole = |values: &Arc<Values>| values.count() >= mesh.num_indices;
    let positions = vectors(&mesh.skinned_position);
    let normals = Some(vectors(&mesh.skinned_normal)).filter(is_whole);
    let (uv, colour) = (&mesh.vertex_uv, &mesh.vertex_color);
    let coordinates =
        Some(per_corner(&uv.values, &uv.indices, 0.0, |v| [v.x, v.y])).filter(is_whole);
    // Some scanners write colours from 0 to 255.
    let is_in_bytes = colour.values.iter().any(|v| v.x.max(v.y).max(v.z) > 16.0);
    let white = if is_in_bytes { 255.0 } else { 1.0 };
    let scaled = |v: &ufbx::Vec4| [v.x, v.y, v.z].map(|channel| channel / white);
    let colours = Some(per_corner(&colour.values, &colour.indices, 1.0, scaled)).filter(is_whole);

    let mut corners = vec![0; 3 * mesh.max_face_triangles];
    let part = |part: &ufbx::MeshPart| {
        let (mut triangles, mut polygons) = (Vec::new(), Vec::new());
        for &polygon in part.face_indices.iter().filter(|_| is_whole(&positions)) {
            let face = mesh.faces[polygon as usize];
            let is_large = face.num_indices > MOST_CORNERS_OF_A_FAN;
            let clipped = if is_large { clip_ears(&positions, face) } else { Vec::new() };
            if clipped.is_empty() {
                let count = mesh.triangulate_face(&mut corners, face) as usize;
                triangles.extend_from_slice(&corners.as_chunks().0[..count]);
            }
            triangles.extend(clipped);
            polygons.resize(triangles.len(), polygon);
        }
        Arc::new(Geometry {
            triangles: triangles.into(),
            polygons: polygons.into(),
            positions: positions.clone(),
            normals: normals.clone(),
            colours: colours.clone(),
            texture_coordinates: vec![coordinates.clone()],
            influences: Vec::new(),
        })
    };
    mesh.material_parts.iter().map(part).collect()
}
