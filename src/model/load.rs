//! Tells the format of a file, and calls its reader.

use std::path::Path;
use std::sync::Arc;

use glam::DVec3;

use super::errors::damaged;
use super::files::{AllowedFolder, Folders, GIT_LFS_CURE, is_git_lfs_pointer, read_file};
use super::{Model, gltf, obj_fbx};
use crate::common::{Error, Result};
use crate::text::parse::Parsed;

/// The extensions of the files that are read, and of models in other formats.
pub const EXTENSIONS: [&str; 4] = ["glb", "gltf", "obj", "fbx"];
pub const OTHER_EXTENSIONS: [&str; 40] = [
    "3dm", "3ds", "3mf", "abc", "b3d", "b3dm", "bbmodel", "blend", "c4d", "dae", "drc", "dxf",
    "i3dm", "ifc", "iqm", "lwo", "ma", "max", "mb", "md2", "md3", "md5mesh", "mesh", "ms3d", "ply",
    "pmx", "skp", "smd", "spm", "step", "stl", "usd", "usda", "usdc", "usdz", "vox", "vrm", "wrl",
    "x", "x3d",
];

#[derive(Clone, Debug)]
pub struct LoadOptions {
    /// The length that is 1 in the file, if the user gave it.
    pub metres_per_unit: Option<f64>,
    /// The same where neither the user nor the file gives it.
    pub default_metres_per_unit: f64,
    /// The axis that is up in an OBJ file, which does not tell.
    pub up_of_obj: DVec3,
    /// The index of the scene of a glTF file, if it is not the file's default.
    pub scene: Option<usize>,
    /// Where buffers and images may be, beside the model's own folder.
    pub allowed_folders: Vec<Arc<AllowedFolder>>,
}

impl Default for LoadOptions {
    fn default() -> Self {
        Self {
            metres_per_unit: None,
            default_metres_per_unit: 1.0,
            up_of_obj: DVec3::Y,
            scene: None,
            allowed_folders: Vec::new(),
        }
    }
}

pub fn load(path: &Path, options: &LoadOptions) -> Result<Model> {
    read_file(path)
        .and_then(|bytes| from_bytes(bytes, path, options))
        .map_err(|cause| Error::Input(format!("{}: {cause}", path.display())))
}

/// In lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// `bytes` are the contents of the file at `path`.
pub fn from_bytes(bytes: Vec<u8>, path: &Path, options: &LoadOptions) -> Parsed<Model> {
    let folders = Folders::new(path, &options.allowed_folders);
    // The other bytes are those of a byte-order mark and of UTF-16.
    let is_filler = |byte: &u8| b" \t\r\n\0\xef\xbb\xbf\xfe\xff".contains(byte);
    let Some(first) = bytes.iter().copied().find(|byte| !is_filler(byte)) else {
        damaged!("it is empty")
    };
    let extension = extension(path);
    let (format, cure) = match (&bytes[..], extension.as_str()) {
        _ if first == b'{' || bytes.starts_with(b"glTF") => {
            return gltf::load::read(bytes, folders, options);
        }
        _ if is_git_lfs_pointer(&bytes) => ("a Git LFS pointer", GIT_LFS_CURE),
        ([0x1f, 0x8b, ..], _) => ("compressed with gzip", "unpack it first"),
        ([b'P', b'K', 3, 4, ..], "zip" | "glb" | "gltf" | "obj" | "fbx") => {
            ("a zip archive", "unpack it first")
        }
        _ if extension == "fbx" || bytes.starts_with(b"Kaydara FBX") => {
            return obj_fbx::read_fbx(&bytes, &folders, options);
        }
        (_, "obj") => return obj_fbx::read_obj(&bytes, path, &folders, options),
        ([b'b' | b'i', b'3', b'd', b'm', ..], _) => {
            ("a tile of 3D Tiles", "convert it with `npx 3d-tiles-tools b3dmToGlb` or `i3dmToGlb`")
        }
        (_, "mtl") => ("a library of materials", "scan the .obj file that uses it"),
        (_, "ifc") => ("IFC", "convert it with IfcOpenShell: `IfcConvert FILE model.glb`"),
        (_, "usd" | "usda" | "usdc" | "usdz") => (
            "USD",
            "convert it in Blender, with File > Import > Universal Scene Description and File > Export > glTF 2.0",
        ),
        (_, "blend" | "abc") => {
            ("not glTF", "convert it: open it in Blender, and use File > Export > glTF 2.0")
        }
        (_, "glb" | "gltf") => (
            "not glTF in spite of its name",
            "copy it again, or convert it to glTF 2.0 if it is in another format",
        ),
        _ => (
            "not glTF",
            "convert it to glTF 2.0 with `assimp export FILE model.glb`, or export it from Blender",
        ),
    };
    Err(format!("it is {format}, and scan reads .glb, .gltf, .obj and .fbx files; {cure}"))
}
