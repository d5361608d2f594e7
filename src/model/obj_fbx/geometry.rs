//! Cuts the polygons of a mesh into triangles.

use std::sync::Arc;

use glam::DVec3;

use crate::model::geometry::{Geometry, Values};

/// ufbx cuts the polygons that have up to this many corners.
const MOST_CORNERS_OF_A_FAN: u32 = 32;

/// The triangles of a larger one, as indices of `positions`.
fn of_large_polygon(positions: &Values, face: ufbx::Face) -> Vec<[u32; 3]> {
    let indices = (face.index_begin as usize..).take(face.num_indices as usize);
    let corners: Vec<_> = indices.map(|index| DVec3::from(positions.get(index))).collect();
    let triangles = super::polygon::triangulate(&corners).into_iter();
    triangles.map(|triangle| triangle.map(|at| face.index_begin + at)).collect()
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
            let clipped = if is_large { of_large_polygon(&positions, face) } else { Vec::new() };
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
