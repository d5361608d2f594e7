//! Puts morph targets and skins into their default pose.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DMat4, DVec3};

use super::accessor::{Accessors, Values};
use super::fault::damaged;
use super::geometry::Geometry;
use super::nodes::Hierarchy;
use super::schema::{Attributes, Integer};
use crate::text::parse::Parsed;

/// Adds each of `targets` to `geometry`, times its weight.
pub fn morph(
    geometry: &mut Geometry,
    targets: &[Attributes],
    weights: &[f64],
    accessors: &Accessors,
) -> Parsed<()> {
    for (target, weight) in targets.iter().zip(weights).filter(|(_, weight)| **weight != 0.0) {
        for (name, values) in
            [("POSITION", Some(&mut geometry.positions)), ("NORMAL", geometry.normals.as_mut())]
        {
            let (Some(values), Some(&accessor)) = (values, target.get(name)) else { continue };
            let offsets = accessors.values(accessor)?;
            if offsets.numbers.len() < values.numbers.len() || offsets.width != values.width {
                damaged!("the morph target in accessor {} does not fit its {name}", accessor.0);
            }
            accessors.buffers.budget.spend(values.numbers.len(), 4)?;
            let moved =
                values.numbers.iter().zip(&offsets.numbers).map(|(v, o)| v + *weight as f32 * o);
            *values = Arc::new(Values { numbers: moved.collect(), ..**values });
        }
    }
    Ok(())
}

/// For each joint of a skin, the matrix from the mesh to the world.
pub fn joint_matrices(
    skin: Integer,
    hierarchy: &Hierarchy,
    accessors: &Accessors,
) -> Parsed<Vec<DMat4>> {
    let json = skin.of(&accessors.buffers.document.skins, "skin")?;
    let inverses = json.inverse_bind_matrices.map(|index| accessors.values(index)).transpose()?;
    if inverses.as_ref().is_some_and(|all| all.width != 16 || all.count() < json.joints.len()) {
        damaged!("skin {} does not have an inverse bind matrix for each joint", skin.0);
    }
    let matrix = |(at, joint): (usize, &Integer)| {
        let inverse =
            inverses.as_ref().map_or(DMat4::IDENTITY, |all| DMat4::from_cols_array(&all.get(at)));
        Ok(DMat4::from(*joint.of(&hierarchy.to_world, "node")?) * inverse)
    };
    json.joints.iter().enumerate().map(matrix).collect()
}

/// Skins `geometry`, and gives the matrix that then takes it to the world. The vertices stay near
/// their own origin, where f32 is fine enough, and keep the size that their step refers to.
pub fn skin(geometry: &mut Geometry, joints: &[DMat4], accessors: &Accessors) -> Parsed<DAffine3> {
    let matrix_of = |vertex: usize| {
        let (mut sum, mut total) = (DMat4::ZERO, 0.0);
        for [indices, weights] in &geometry.influences {
            let pairs = indices.get::<4>(vertex).into_iter().zip(weights.get::<4>(vertex));
            for (index, weight) in pairs.take(weights.width).filter(|(_, weight)| *weight > 0.0) {
                let Some(joint) = joints.get(index as usize) else {
                    damaged!("a vertex uses joint {index}, and its skin has only {}", joints.len())
                };
                (sum, total) = (sum + *joint * weight, total + weight);
            }
        }
        // Engines give a vertex without weights to the first joint.
        let first = joints.first().copied().unwrap_or(DMat4::IDENTITY);
        Ok(if total > 0.0 { sum / total } else { first })
    };
    let count = geometry.positions.count();
    accessors.buffers.budget.spend(count, 24)?;
    let first = matrix_of(0)?;
    let scale = DMat3::from_mat4(first).determinant().abs().cbrt();
    let scale = if scale.is_normal() { scale } else { 1.0 };
    let origin = first.transform_point3(geometry.positions.get(0).into());

    let (mut positions, mut normals) = (Vec::new(), Vec::new());
    for vertex in 0..count {
        let matrix = DAffine3::from_mat4(matrix_of(vertex)?);
        let position = matrix.transform_point3(geometry.positions.get(vertex).into());
        positions.extend(((position - origin) / scale).as_vec3().to_array());
        if let Some(given) = &geometry.normals {
            let normal = matrix.transform_vector3(given.get(vertex).into());
            normals.extend(normal.normalize_or_zero().as_vec3().to_array());
        }
    }
    geometry.positions = Arc::new(Values { numbers: positions, ..*geometry.positions });
    geometry.normals =
        (!normals.is_empty()).then(|| Arc::new(Values { numbers: normals, width: 3, step: 0.0 }));
    Ok(DAffine3::from_mat3_translation(DMat3::from_diagonal(DVec3::splat(scale)), origin))
}
