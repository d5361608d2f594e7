//! Reads OBJ and FBX files with ufbx. The model keeps the axes of its file.

mod geometry;
mod material;
mod obj_text;
mod polygon;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::path::Path;

use glam::{DAffine3, DMat3, DQuat, DVec3, DVec4};
use ufbx::{AllocatorOpts, ErrorType, FileFormat, IndexErrorHandling, LoadOpts, Scene};

use super::builder::{ModelBuilder, Placement};
use super::errors::{check_limit, damage, damaged};
use super::files::{Folders, Found, GIT_LFS_CURE, is_git_lfs_pointer, read_file};
use super::{Item, LoadOptions, Model};
use crate::common::{distinct, limits};
use crate::text::parse::Parsed;
use crate::text::show::{counted, quoted};

/// An OBJ file can name any number of material libraries, and these many are read.
const MOST_LIBRARIES: usize = 256;

pub fn read_fbx(bytes: &[u8], folders: &Folders, options: &LoadOptions) -> Parsed<Model> {
    let scene = parse(bytes, LoadOpts { file_format: FileFormat::Fbx, ..LoadOpts::default() })?;
    let settings = &scene.settings;
    // ufbx counts the axes as +X, -X, +Y, -Y, +Z, -Z and unknown.
    let rows = [settings.axes.right, settings.axes.up, settings.axes.front].map(|axis| {
        let sign = if (axis as usize).is_multiple_of(2) { 1.0 } else { -1.0 };
        DVec3::AXES.get(axis as usize / 2).map_or(DVec3::ZERO, |axis| sign * axis)
    });
    let axes = DMat3::from_cols(rows[0], rows[1], rows[2]).transpose();
    let own_unit = settings.unit_meters;
    if !(own_unit.is_normal() && own_unit > 0.0) {
        damaged!("its unit is {own_unit} metres");
    }
    let metres_per_unit = options.metres_per_unit.unwrap_or(own_unit);
    let model = Model {
        to_gltf_axes: if axes.determinant() == 0.0 { DMat3::IDENTITY } else { axes },
        gltf_units_per_metre: own_unit / metres_per_unit,
        ..Model::default()
    };
    build(model, &scene, metres_per_unit, folders)
}

pub fn read_obj(
    bytes: &[u8],
    path: &Path,
    folders: &Folders,
    options: &LoadOptions,
) -> Parsed<Model> {
    let text = obj_text::decoded(bytes);
    let mut passed_over = Vec::new();
    let libraries = read_libraries(&text, path, folders, &mut passed_over)?;
    let format = LoadOpts {
        file_format: FileFormat::Obj,
        obj_mtl_data: libraries.as_bytes().into(),
        // A corner may have no texture coordinates or no normal.
        index_error_handling: IndexErrorHandling::NoIndex,
        ..LoadOpts::default()
    };
    let scene = parse(obj_text::obj(&text)?.as_bytes(), format)?;
    if scene.meshes.is_empty() {
        return Err(
            "it has no faces, so it is no model in the OBJ format; export it again".to_owned()
        );
    }
    let metres_per_unit = options.metres_per_unit.unwrap_or(options.default_metres_per_unit);
    let turn = DMat3::from_quat(DQuat::from_rotation_arc(options.up_of_obj, DVec3::Y));
    let model = Model {
        to_gltf_axes: DMat3::from_cols_array(&turn.to_cols_array().map(f64::round)),
        gltf_units_per_metre: metres_per_unit.recip(),
        skipped: passed_over.clone(),
        passed_over,
        ..Model::default()
    };
    build(model, &scene, metres_per_unit, folders)
}

/// The MTL files that `obj` names, one after another; by default the one with the model's own name.
fn read_libraries(
    obj: &str,
    path: &Path,
    folders: &Folders,
    passed_over: &mut Vec<String>,
) -> Parsed<String> {
    let find = |name: &str| folders.search(name.trim_matches('"'), "material library");
    let lines =
        obj.lines().filter_map(|line| Some(line.trim_start().strip_prefix("mtllib")?.trim()));
    let mut found = Vec::new();
    for line in distinct(lines.take(MOST_LIBRARIES)) {
        // A line has one name with spaces in it, or several names.
        let several =
            || line.split_whitespace().take(MOST_LIBRARIES).map(find).collect::<Parsed<Vec<_>>>();
        match find(line).map(|file| vec![file]).or_else(|reason| several().map_err(|_| reason)) {
            Ok(files) => found.extend(files),
            Err(reason) => passed_over.push(format!("the colours of materials, since {reason}")),
        }
    }
    let own = path.with_extension("mtl");
    if found.iter().all(|file| file.stand_in.is_some())
        && let Ok(path) =
            folders.find(&[&own.file_name().unwrap_or_default().to_string_lossy()], "", "")
    {
        found = vec![Found { path, stand_in: None }];
        passed_over.clear();
    }
    let mut text = String::new();
    for Found { path, stand_in } in distinct(found) {
        let bytes = read_file(&path).map_err(|cause| format!("{}: {cause}", path.display()))?;
        passed_over.extend(stand_in);
        if is_git_lfs_pointer(&bytes) {
            let name = quoted(&path.file_name().unwrap_or_default().to_string_lossy());
            passed_over.push(format!(
                "the colours of materials, since {name} is a Git LFS pointer; {GIT_LFS_CURE}"
            ));
            continue;
        }
        text += &obj_text::mtl(&obj_text::decoded(&bytes));
        check_limit(text.len() as u64, limits::MODEL_BYTES, "bytes of material libraries")?;
    }
    Ok(text)
}

/// ufbx opens no file by itself, since `load_external_files` stays off.
fn parse(bytes: &[u8], format: LoadOpts) -> Parsed<ufbx::SceneRoot> {
    let memory = || AllocatorOpts {
        memory_limit: usize::try_from(limits::MODEL_BYTES).unwrap_or(usize::MAX),
        ..AllocatorOpts::default()
    };
    let options = LoadOpts {
        temp_allocator: memory(),
        result_allocator: memory(),
        ignore_animation: true,
        evaluate_skinning: true,
        node_depth_limit: limits::NESTING as u32,
        ..format
    };
    ufbx::load_memory(bytes, options).map_err(|error| match error.type_ {
        ErrorType::MemoryLimit => format!(
            "it needs more than {} bytes of memory, which is the limit; scan it in parts",
            limits::MODEL_BYTES
        ),
        ErrorType::NodeDepthLimit => format!(
            "it has more than {} levels of nested nodes, which is the limit",
            limits::NESTING
        ),
        _ => damage(format!("{} {}", error.description, error.info()).trim()),
    })
}

fn affine(m: &ufbx::Matrix) -> DAffine3 {
    DAffine3::from_cols_array(&[
        m.m00, m.m10, m.m20, m.m01, m.m11, m.m21, m.m02, m.m12, m.m22, m.m03, m.m13, m.m23,
    ])
}

fn items<'a>(elements: impl Iterator<Item = &'a ufbx::Element>) -> Vec<Item> {
    let names: Vec<_> = elements.map(|element| obj_text::restored(&element.name)).collect();
    Item::all(names.iter().map(|name| Some(name.as_str())))
}

/// Why the file itself says that `node` is not drawn beside the others.
fn reason_to_leave_out(node: &ufbx::Node) -> Option<&'static str> {
    std::iter::successors(Some(node), |node| node.parent.as_deref()).find_map(|node| {
        let is_later_in_group = node.parent.as_ref().is_some_and(|parent| {
            parent.attrib_type == ufbx::ElementType::LodGroup
                && !std::ptr::eq(&parent.children[0], node)
        });
        if node.visible {
            is_later_in_group.then_some("of a lower level of detail")
        } else {
            Some("with a mesh, hidden")
        }
    })
}

/// Fills `model`, which has only its axes and its unit.
fn build(
    mut model: Model,
    scene: &Scene,
    metres_per_unit: f64,
    folders: &Folders,
) -> Parsed<Model> {
    let drawn = || scene.nodes.iter().filter_map(|node| Some((node, node.mesh.as_ref()?)));
    let triangles = drawn().map(|(_, mesh)| mesh.num_triangles as u64).sum();
    check_limit(triangles, limits::TRIANGLES, "triangles")?;
    let surfaces = drawn().map(|(_, mesh)| mesh.material_parts.len() as u64).sum();
    check_limit(surfaces, limits::INSTANCES, "instances of primitives")?;

    (model.materials, model.images) = material::all(scene, folders);
    model.nodes = items(scene.nodes.iter().map(|node| &node.element));
    model.parents = scene
        .nodes
        .iter()
        .map(|node| Some(node.parent.as_ref()?.element.typed_id as usize))
        .collect();
    model.meshes = items(scene.meshes.iter().map(|mesh| &mesh.element));
    if !scene.anim_stacks.is_empty() {
        let animations = counted(scene.anim_stacks.len(), "animation");
        model.skipped.push(format!("{animations}: only the default pose is scanned"));
    }
    let mut builder = ModelBuilder::new(model);
    scene.nurbs_surfaces.iter().for_each(|_| builder.leave_out("surface", "of NURBS"));
    let to_metres = DAffine3::from_scale(DVec3::splat(metres_per_unit));
    let mut geometries = HashMap::new();
    for (node, mesh) in drawn() {
        if let Some(reason) = reason_to_leave_out(node) {
            builder.leave_out("node", reason);
            continue;
        }
        (0..mesh.num_point_faces + mesh.num_line_faces)
            .for_each(|_| builder.leave_out("face", "of a point or a line"));
        let own = affine(&node.geometry_to_world);
        let parts =
            geometries.entry(mesh.element.typed_id).or_insert_with(|| geometry::parts(mesh));
        for (primitive, geometry) in
            parts.iter().enumerate().filter(|(_, part)| !part.triangles.is_empty())
        {
            let material =
                node.materials.get(primitive).map(|material| material.element.typed_id as usize);
            let placement = Placement {
                node: node.element.typed_id as usize,
                instance: None,
                mesh: mesh.element.typed_id as usize,
                primitive,
                material: material.unwrap_or(scene.materials.len()),
                to_world: if mesh.skinned_is_local { to_metres * own } else { to_metres },
                node_origin: (to_metres * own).translation,
                is_mirrored: own.matrix3.determinant() < 0.0,
                colour: DVec4::ONE,
            };
            builder.add_surface(geometry, placement)?;
        }
    }
    Ok(builder.finish())
}
