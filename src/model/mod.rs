//! A model as it is drawn: triangles in the world, with what decides how each of them looks.
//! Lengths are metres.

mod appearance;
mod builder;
mod combine;
mod errors;
mod files;
mod geometry;
mod gltf;
mod image;
pub mod load;
mod material;
mod obj_fbx;

pub use appearance::{Difference, Doubt};
pub use files::{AllowedFolder, real_path};
pub use load::{LoadOptions, load};
pub use material::Alpha;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use glam::{DMat3, DVec2, DVec3, DVec4};

use geometry::{Geometry, Values};
use image::Image;
use material::Material;

#[derive(Debug, Default)]
pub struct Model {
    /// In the order of drawing. Each has an area.
    pub triangles: Vec<Triangle>,
    pub surfaces: Vec<Surface>,
    /// The file's materials, followed by the default material.
    pub materials: Vec<Material>,
    pub images: Vec<Arc<Image>>,
    pub nodes: Vec<Item>,
    /// For each node.
    parents: Vec<Option<usize>>,
    pub meshes: Vec<Item>,
    /// From the axes of the file to those of glTF, in which Y is up.
    pub to_gltf_axes: DMat3,
    /// The size at which an editor imports the file.
    pub gltf_units_per_metre: f64,
    /// The surface that `--ground` added.
    pub ground: Option<u32>,
    pub cameras: Vec<FileCamera>,
    /// The least and the greatest corner of the box around the triangles.
    pub bounds: [DVec3; 2],
    /// What the file has and the model does not, in words.
    pub skipped: Vec<String>,
    /// Those of them that are about a file that it names, and that can change a verdict.
    pub passed_over: Vec<String>,
    /// Whether some surfaces of the file were taken out of it.
    pub is_partial: bool,
    /// Its files, if it has several.
    pub files: Vec<Arc<SourceFile>>,
    /// For each material, its index in the whole model. Empty unless this is one node of that.
    material_numbers: Vec<usize>,
}

/// A triangle in the world. Its corners run counter-clockwise, seen from the front.
#[derive(Clone, Copy, Debug)]
pub struct Triangle {
    pub corners: [DVec3; 3],
    pub surface: u32,
    /// Its index in the surface's geometry.
    index: u32,
}

/// One primitive, as one node or one of its instances draws it.
#[derive(Clone, Debug)]
pub struct Surface {
    pub node: usize,
    pub instance: Option<usize>,
    pub mesh: usize,
    pub primitive: usize,
    pub material: usize,
    /// That of its material, as far as its vertices have alpha too.
    pub alpha: Alpha,
    /// Its part of the model's triangles.
    pub triangles: Range<u32>,
    geometry: Arc<Geometry>,
    /// From the geometry to the world, without the translation.
    linear: DMat3,
    /// Whether the second and the third corner of each triangle have changed places.
    is_mirrored: bool,
    colour: DVec4,
    pub area: f64,
    /// The diagonal of the box around it.
    pub size: f64,
    /// The place in the world of the origin of its geometry.
    pub origin: DVec3,
    /// The greatest distance of a vertex from the origin of its node. A GPU gets that in f32.
    pub offset_in_vertices: f64,
}

/// How far rounding to f32 can have moved a point before it was saved, along each axis of the world.
#[derive(Clone, Copy, Debug)]
pub struct Rounding(DVec3);

impl Rounding {
    pub fn along(self, direction: DVec3) -> f64 {
        direction.abs().dot(self.0)
    }
}

/// A node, a mesh or a material of a file.
#[derive(Clone, Debug)]
pub struct Item {
    /// Its index in its own file.
    pub index: usize,
    pub name: Option<String>,
    /// How many before it in that file have its name.
    pub earlier_namesakes: usize,
    /// That file, if the model has several.
    pub file: Option<Arc<SourceFile>>,
}

#[derive(Debug)]
pub struct SourceFile {
    /// As the user gave it.
    pub path: String,
    /// Without its folders, except those that tell it from other files of the same name.
    pub name: String,
}

/// A camera that a node of the file places.
#[derive(Clone, Debug)]
pub struct FileCamera {
    pub node: usize,
    pub eye: DVec3,
    pub look: DVec3,
    pub up: DVec3,
    pub lens: FileLens,
    /// The width of its view over the height, if the file gives one.
    pub aspect: Option<f64>,
    pub near: f64,
    pub far: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub enum FileLens {
    /// The vertical field of view in degrees.
    Perspective(f64),
    /// The height of the view.
    Orthographic(f64),
}

/// The attributes of a triangle at one point.
pub struct VertexAttributes<'a> {
    model: &'a Model,
    triangle: &'a Triangle,
    /// Each corner's vertex and weight.
    corners: [(usize, f64); 3],
}

impl Triangle {
    /// The normal of the front, with a length of twice the area.
    pub fn cross(&self) -> DVec3 {
        let [a, b, c] = self.corners;
        (b - a).cross(c - a)
    }

    pub fn area(&self) -> f64 {
        self.cross().length() / 2.0
    }

    pub fn longest_edge(&self) -> f64 {
        let [a, b, c] = self.corners;
        a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a)).sqrt()
    }

    /// The barycentric coordinates of the point of its plane that is nearest to `point`.
    pub fn weights(&self, point: DVec3) -> DVec3 {
        let [a, b, c] = self.corners.map(|corner| corner - point);
        let normal = self.cross();
        DVec3::new(b.cross(c).dot(normal), c.cross(a).dot(normal), a.cross(b).dot(normal))
            / normal.length_squared()
    }
}

impl Surface {
    pub fn triangle_count(&self) -> usize {
        self.geometry.triangles.len()
    }

    /// How far apart along `normal` quantisation can put two vertices of one plane.
    pub fn step_along(&self, normal: DVec3) -> f64 {
        self.geometry.positions.step * self.linear.transpose_mul_vec3(normal).abs().element_sum()
    }
}

impl Model {
    pub fn centre(&self) -> DVec3 {
        self.bounds[0].midpoint(self.bounds[1])
    }

    pub fn diagonal(&self) -> f64 {
        self.bounds[0].distance(self.bounds[1])
    }

    pub fn surface_of(&self, triangle: &Triangle) -> &Surface {
        &self.surfaces[triangle.surface as usize]
    }

    pub fn material_of(&self, triangle: &Triangle) -> &Material {
        &self.materials[self.surface_of(triangle).material]
    }

    pub fn is_see_through(&self, triangle: &Triangle) -> bool {
        self.surface_of(triangle).alpha != Alpha::Opaque
    }

    pub fn triangles_of(&self, surface: u32) -> Range<u32> {
        self.surfaces[surface as usize].triangles.clone()
    }

    /// The rounding of the corners of `triangle`. It depends on their own coordinates alone.
    pub fn rounding(&self, triangle: &Triangle) -> Rounding {
        let surface = self.surface_of(triangle);
        let geometry = &surface.geometry;
        let corners = geometry.triangles[triangle.index as usize]
            .map(|vertex| DVec3::from(geometry.positions.get(vertex as usize)).abs());
        let largest = surface.linear.abs() * corners[0].max(corners[1]).max(corners[2]);
        // A turn before the export spreads the rounding of one axis over the others.
        let spread = 2.0 * largest.length().min(surface.size);
        Rounding(f64::from(f32::EPSILON) * (largest + spread))
    }

    /// How far rounding can have moved one triangle against the other. A translation that takes both
    /// far from the origin moves them alike.
    pub fn rounding_between(&self, [a, b]: [&Triangle; 2]) -> Rounding {
        let between_origins = self.surface_of(a).origin.distance(self.surface_of(b).origin);
        Rounding(
            self.rounding(a).0
                + self.rounding(b).0
                + 2.0 * f64::from(f32::EPSILON) * between_origins,
        )
    }

    /// `None` for the default material.
    pub fn material(&self, index: usize) -> Option<&Item> {
        self.materials[index].item.as_ref()
    }

    /// The index that the user knows a material by.
    pub fn material_number(&self, index: usize) -> usize {
        self.material_numbers.get(index).copied().unwrap_or(index)
    }

    /// `node`, its parent, and so on.
    pub fn with_ancestors(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |node| self.parents[*node])
    }

    /// The name of the node of `surface`, or else of its mesh.
    pub fn name_of(&self, surface: &Surface) -> Option<&str> {
        self.nodes[surface.node].name.as_deref().or(self.meshes[surface.mesh].name.as_deref())
    }

    /// The index that the file has for a triangle: in its primitive, or of its polygon in its mesh.
    pub fn face_index(&self, triangle: &Triangle) -> u32 {
        let polygons = &self.surface_of(triangle).geometry.polygons;
        polygons.get(triangle.index as usize).copied().unwrap_or(triangle.index)
    }

    /// The axis that is up.
    pub fn up(&self) -> DVec3 {
        self.to_gltf_axes.row(1)
    }

    /// The `up` of a camera that stands upright and looks along `look`. `None` means its default.
    pub fn upright(&self, look: DVec3) -> Option<DVec3> {
        Some(self.up()).filter(|up| *up != DVec3::Y && up.cross(look.normalize()).length() > 1e-3)
    }

    pub fn attributes<'a>(&'a self, triangle: &'a Triangle, point: DVec3) -> VertexAttributes<'a> {
        let (surface, weights) = (self.surface_of(triangle), triangle.weights(point));
        let [a, b, c] = surface.geometry.triangles[triangle.index as usize];
        let vertices = if surface.is_mirrored { [a, c, b] } else { [a, b, c] };
        let corners = [0, 1, 2].map(|at| (vertices[at] as usize, weights[at]));
        VertexAttributes { model: self, triangle, corners }
    }
}

impl Item {
    fn new(index: usize, name: Option<&str>) -> Self {
        Self {
            index,
            name: name.filter(|name| !name.trim().is_empty()).map(str::to_owned),
            earlier_namesakes: 0,
            file: None,
        }
    }

    fn all<'a>(names: impl Iterator<Item = Option<&'a str>>) -> Vec<Self> {
        let mut counts = HashMap::new();
        let item = |(index, name)| {
            let count = counts.entry(name).or_insert(0);
            Self {
                earlier_namesakes: std::mem::replace(count, *count + 1),
                ..Self::new(index, name)
            }
        };
        names.enumerate().map(item).collect()
    }
}

impl VertexAttributes<'_> {
    fn surface(&self) -> &Surface {
        self.model.surface_of(self.triangle)
    }

    fn material(&self) -> &Material {
        self.model.material_of(self.triangle)
    }

    /// How much the coordinates of the material's texture with this index change over one metre.
    fn texture_density(&self, texture: usize) -> f64 {
        let Some(set) = &self.surface().geometry.texture_coordinates[texture] else { return 0.0 };
        let [a, b, c] = self.corners.map(|(vertex, _)| DVec2::from(set.get(vertex)));
        ((b - a).perp_dot(c - a).abs() / self.triangle.cross().length()).sqrt()
    }

    fn interpolate(&self, values: &Values) -> DVec4 {
        self.corners.iter().map(|(vertex, weight)| DVec4::from(values.get(*vertex)) * *weight).sum()
    }

    /// The normal that lights the front, in the world.
    pub fn normal(&self) -> DVec3 {
        let surface = self.surface();
        let given = surface.geometry.normals.as_ref().and_then(|normals| {
            surface
                .linear
                .inverse()
                .transpose_mul_vec3(self.interpolate(normals).truncate())
                .try_normalize()
        });
        given.unwrap_or_else(|| self.triangle.cross().normalize())
    }

    pub fn colour(&self) -> DVec4 {
        let colours = self.surface().geometry.colours.as_ref();
        self.surface().colour * colours.map_or(DVec4::ONE, |colours| self.interpolate(colours))
    }

    /// For the material's texture with this index.
    pub fn texture_coordinates(&self, texture: usize) -> DVec2 {
        let set = self.surface().geometry.texture_coordinates[texture].as_ref();
        set.map_or(DVec2::ZERO, |set| self.interpolate(set).truncate().truncate())
    }
}
