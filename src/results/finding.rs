//! The rows of `depthbench scan`.

use super::columns::{Cell, Column, Columns, columns};

columns! {
    /// One finding under one case.
    pub struct FindingRow {
        /// The projection, the format, and any other setting in which the scan's cases differ.
        case: String,
        /// The projection.
        projection: String,
        /// The depth format.
        format: String,
        /// `fails`, `minor` (not above the threshold), `steady` (only steady ties), `uncertain`
        /// (a surface is transparent or has an alpha mask) or `accepted`.
        status: String,
        /// The pixels that fight in the worst view: the sum of the next three.
        pixels: u64,
        /// Those whose winner changes when the camera moves.
        flickering: u64,
        /// Those that show the farther surface in every frame.
        wrong: u64,
        /// Those that the order of two draws decides.
        tied: u64,
        /// The pixels that tie within one draw. They never change, and do not count.
        steady: u64,
        /// The finding fails with more pixels than this.
        threshold: u64,
        /// The smallest gap that fights; 0 if rounding or quantisation explains it.
        gap: f64,
        /// The area of the overlap, with its hidden parts and all repeats, in square metres.
        area: f64,
        /// The distance from which it fights; 0 for any.
        fights_from: f64,
        /// A point of the world where it fights: x.
        x: f64,
        /// Its y.
        y: f64,
        /// Its z.
        z: f64,
        /// How many pairs of surfaces have this fault. The row names the worst.
        repeats: u64,
        /// The index of the node of surface A: the nearer surface, or with no gap the smaller one.
        a_node: u64,
        /// That node's name.
        a_node_name: String,
        /// The index of the instance, under `EXT_mesh_gpu_instancing`.
        a_instance: Option<u64>,
        /// The index of its mesh.
        a_mesh: u64,
        /// That mesh's name.
        a_mesh_name: String,
        /// The index of the primitive in that mesh.
        a_primitive: u64,
        /// The index of its material; empty for glTF's default material.
        a_material: Option<u64>,
        /// That material's name.
        a_material_name: String,
        /// As `a_node`, for surface B.
        b_node: u64,
        /// As `a_node_name`.
        b_node_name: String,
        /// As `a_instance`.
        b_instance: Option<u64>,
        /// As `a_mesh`.
        b_mesh: u64,
        /// As `a_mesh_name`.
        b_mesh_name: String,
        /// As `a_primitive`.
        b_primitive: u64,
        /// As `a_material`.
        b_material: Option<u64>,
        /// As `a_material_name`.
        b_material_name: String,
        /// The cures, in words.
        cure: String,
        /// A gap that cures it in these views, with a margin.
        cure_gap: Option<f64>,
        /// The flags of `scan` that cure it, if some do.
        cure_flags: String,
        /// The model's path, as it was given.
        model: String,
        /// The device's name.
        device: String,
        /// The driver's name and version.
        driver: String,
    }
}
