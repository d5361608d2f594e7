//! Makes one model of several, or several of one.

use super::material::Definition;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3, DVec4};

use super::builder::{ModelBuilder, Placement, bounds};
use super::errors::check_limit;
use super::geometry::{Geometry, Values};
use super::{Item, Material, Model, SourceFile, Surface, Triangle, real_path};
use crate::common::{Error, Result, limits};

/// The ground reaches this share of the model's diagonal past each of its sides.
const GROUND_MARGIN: f64 = 0.1;

/// The name of the file at `path`, with as many folders as tell it from the others of `paths`.
fn telling_name(path: &Path, paths: &[PathBuf]) -> String {
    let own = real_path(path);
    let namesakes = paths.iter().filter(|other| other.file_name() == path.file_name());
    let shared =
        |other: &PathBuf| own.iter().zip(&real_path(other)).take_while(|(a, b)| a == b).count();
    match namesakes.filter(|other| *other != path).map(shared).min() {
        Some(shared) => {
            let parts: Vec<_> =
                own.iter().skip(shared).map(|part| part.to_string_lossy()).collect();
            parts.join("/")
        }
        None => path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned(),
    }
}

/// The items of a list that a part of a model uses, in the order in which it meets them.
#[derive(Default)]
struct Used {
    new_indices: BTreeMap<usize, usize>,
    old_indices: Vec<usize>,
}

impl Used {
    fn new_index(&mut self, old: usize) -> usize {
        *self.new_indices.entry(old).or_insert_with(|| {
            self.old_indices.push(old);
            self.old_indices.len() - 1
        })
    }

    fn of<T: Clone>(&self, all: &[T]) -> Vec<T> {
        self.old_indices.iter().map(|index| all[*index].clone()).collect()
    }
}

impl Model {
    /// The files as one scene, in the axes of the first.
    pub fn load_together(paths: &[PathBuf], load: impl Fn(&Path) -> Result<Self>) -> Result<Self> {
        let mut all: Option<Self> = None;
        for path in paths {
            let mut model = load(path)?;
            let name = telling_name(path, paths);
            model
                .skipped
                .iter_mut()
                .chain(&mut model.passed_over)
                .for_each(|line| *line = format!("in {name}, {line}"));
            let file = Arc::new(SourceFile { path: path.display().to_string(), name });
            model.nodes.iter_mut().for_each(|node| node.file = Some(file.clone()));
            model.files.push(file);
            let Some(all) = &mut all else {
                all = Some(model);
                continue;
            };
            let triangles = (all.triangles.len() + model.triangles.len()) as u64;
            check_limit(triangles, limits::TRIANGLES, "triangles")
                .map_err(|cause| Error::Input(format!("the scene of --together: {cause}")))?;
            model.turn(all.to_gltf_axes.transpose() * model.to_gltf_axes);
            all.append(model);
        }
        let mut all = all.unwrap_or_default();
        all.bounds = bounds(&all.triangles);
        Ok(all)
    }

    /// `axes` only exchanges axes and their signs.
    fn turn(&mut self, axes: DMat3) {
        let mirrors = axes.determinant() < 0.0;
        for triangle in &mut self.triangles {
            let [a, b, c] = triangle.corners.map(|corner| axes * corner);
            triangle.corners = if mirrors { [a, c, b] } else { [a, b, c] };
        }
        for surface in &mut self.surfaces {
            surface.linear = axes * surface.linear;
            surface.origin = axes * surface.origin;
            surface.is_mirrored ^= mirrors;
        }
        for camera in &mut self.cameras {
            [camera.eye, camera.look, camera.up] =
                [camera.eye, camera.look, camera.up].map(|own| axes * own);
        }
    }

    fn first_unused_look(&self) -> usize {
        self.materials.iter().map(|material| material.look + 1).max().unwrap_or(0)
    }

    /// It leaves `bounds` as they were.
    fn append(&mut self, mut other: Self) {
        let looks = self.first_unused_look();
        for material in &mut other.materials {
            material.look += looks;
            let Material { base_colour, emission, finish, normal_map, occlusion, .. } = material;
            for texture in [base_colour, emission, finish, normal_map, occlusion]
                .into_iter()
                .flat_map(|p| &mut p.texture)
            {
                // An image that its own file lacks must not become one of a later file.
                let exists = texture.image < other.images.len();
                texture.image = if exists { texture.image + self.images.len() } else { usize::MAX };
            }
        }
        for surface in &other.surfaces {
            let moved = Surface {
                node: surface.node + self.nodes.len(),
                mesh: surface.mesh + self.meshes.len(),
                material: surface.material + self.materials.len(),
                ..surface.clone()
            };
            self.copy_surface(moved, &other.triangles);
        }
        other.cameras.iter_mut().for_each(|camera| camera.node += self.nodes.len());
        self.cameras.extend(other.cameras);
        self.cameras.truncate(limits::FILE_CAMERAS);
        self.parents.extend(other.parents.iter().map(|parent| Some((*parent)? + self.nodes.len())));
        self.nodes.extend(other.nodes);
        self.meshes.extend(other.meshes);
        self.materials.extend(other.materials);
        self.images.extend(other.images);
        self.skipped.extend(other.skipped);
        self.passed_over.extend(other.passed_over);
        self.files.extend(other.files);
        self.is_partial |= other.is_partial;
    }

    /// Takes out each surface for which `is_kept` has false.
    pub fn retain_surfaces(&mut self, is_kept: &[bool]) {
        if is_kept.iter().all(|is_kept| *is_kept) {
            return;
        }
        let triangles = std::mem::take(&mut self.triangles);
        for (surface, is_kept) in std::mem::take(&mut self.surfaces).into_iter().zip(is_kept) {
            if *is_kept {
                self.copy_surface(surface, &triangles);
            }
        }
        self.bounds = bounds(&self.triangles);
        self.is_partial = true;
    }

    /// Adds a surface of another model, whose triangles are `source`.
    fn copy_surface(&mut self, surface: Surface, source: &[Triangle]) {
        let (first, index) = (self.triangles.len() as u32, self.surfaces.len() as u32);
        let copies =
            surface.triangles.clone().map(|at| Triangle { surface: index, ..source[at as usize] });
        self.triangles.extend(copies);
        self.surfaces.push(Surface { triangles: first..self.triangles.len() as u32, ..surface });
    }

    /// With level ground at `height` metres along the axis that is up.
    pub fn on_ground(mut self, height: f64) -> Result<Self> {
        if self.triangles.is_empty() {
            return Ok(self);
        }
        let size = (self.to_gltf_axes * (self.bounds[1] - self.bounds[0])).abs();
        let half = (size / 2.0 + GROUND_MARGIN * self.diagonal()).as_vec3();
        let corners = [
            [-half.x, 0.0, -half.z],
            [-half.x, 0.0, half.z],
            [half.x, 0.0, half.z],
            [half.x, 0.0, -half.z],
        ];
        let geometry = Geometry {
            triangles: [[0, 1, 2], [0, 2, 3]].into(),
            polygons: Arc::default(),
            positions: Arc::new(Values { numbers: corners.concat(), width: 3, step: 0.0 }),
            normals: None,
            colours: None,
            texture_coordinates: Vec::new(),
            influences: Vec::new(),
        };
        let centre = self.centre().reject_from_normalized(self.up()) + height * self.up();
        let placement = Placement {
            node: self.nodes.len(),
            mesh: self.meshes.len(),
            material: self.materials.len(),
            to_world: DAffine3::from_mat3_translation(self.to_gltf_axes.transpose(), centre),
            node_origin: centre,
            is_mirrored: self.to_gltf_axes.determinant() < 0.0,
            colour: DVec4::ONE,
            ..Placement::default()
        };
        self.nodes.push(Item::new(self.nodes.len(), Some("ground")));
        self.parents.push(None);
        self.meshes.push(Item::new(self.meshes.len(), Some("ground")));
        // The real ground can have any colour, so this one is unlike every other material.
        let grass =
            Material::of_colour(DVec3::new(0.1, 0.3, 0.1).extend(1.0), self.first_unused_look());
        self.materials.push(Material { definition: Definition::Missing, ..grass });
        if !self.material_numbers.is_empty() {
            self.material_numbers.push(usize::MAX);
        }
        self.ground = Some(self.surfaces.len() as u32);
        let mut builder = ModelBuilder::new(self);
        builder
            .add_surface(&Arc::new(geometry), placement)
            .map_err(|cause| Error::Input(format!("--ground: {cause}")))?;
        Ok(builder.finish())
    }

    /// For each top-level node, that node and a model of what is in it. A root that only holds all
    /// the others, as many exporters add, is not counted as a level.
    pub fn top_level_nodes(&self) -> impl Iterator<Item = (&Item, Self)> {
        // Each node's children that have something to draw, with the roots under `None`.
        let mut children = BTreeMap::<Option<usize>, Vec<usize>>::new();
        let mut surfaces = BTreeMap::<usize, Vec<&Surface>>::new();
        let mut is_listed = vec![false; self.nodes.len()];
        for surface in &self.surfaces {
            surfaces.entry(surface.node).or_default().push(surface);
            let mut next = Some(surface.node);
            while let Some(node) =
                next.filter(|node| !std::mem::replace(&mut is_listed[*node], true))
            {
                next = self.parents[node];
                children.entry(next).or_default().push(node);
            }
        }
        let mut tops = children.remove(&None).unwrap_or_default();
        while let [only] = tops[..]
            && !surfaces.contains_key(&only)
        {
            tops = children.remove(&Some(only)).unwrap_or_default();
        }
        tops.into_iter().map(move |top| {
            let mut part = Self {
                images: self.images.clone(),
                passed_over: self.passed_over.clone(),
                is_partial: true,
                to_gltf_axes: self.to_gltf_axes,
                gltf_units_per_metre: self.gltf_units_per_metre,
                skipped: self.skipped.clone(),
                ..Self::default()
            };
            let [mut nodes, mut meshes, mut materials] = [(); 3].map(|()| Used::default());
            let mut waiting = vec![top];
            while let Some(node) = waiting.pop() {
                for surface in surfaces.remove(&node).unwrap_or_default() {
                    let own = Surface {
                        node: nodes.new_index(surface.node),
                        mesh: meshes.new_index(surface.mesh),
                        material: materials.new_index(surface.material),
                        ..surface.clone()
                    };
                    part.copy_surface(own, &self.triangles);
                }
                waiting.extend(children.remove(&Some(node)).unwrap_or_default().into_iter().rev());
            }
            part.nodes = nodes.of(&self.nodes);
            part.parents = vec![None; part.nodes.len()];
            part.meshes = meshes.of(&self.meshes);
            part.materials = materials.of(&self.materials);
            part.material_numbers = materials.old_indices;
            part.bounds = bounds(&part.triangles);
            (&self.nodes[top], part)
        })
    }
}
