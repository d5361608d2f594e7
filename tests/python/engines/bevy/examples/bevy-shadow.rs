//! Says whether Bevy's shadows have acne. The argument is JSON: `light`, `map`, `angle`, `filter`,
//! `biases` as pairs of depth bias and normal bias, and by the kind of light `cascades` and
//! `shadow_distance`, or `distance` and `cone`. The answer is one line of JSON.
//!
//! There is one flat surface, which fills the image, so any shadow on it is acne.

use std::f32::consts::FRAC_PI_4;
use std::sync::mpsc;

use bevy::camera::{Hdr, RenderTarget};
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::light::cluster::ClusterConfig;
use bevy::light::{
    CascadeShadowConfig, CascadeShadowConfigBuilder, Cascades, DirectionalLightShadowMap,
    PointLightShadowMap, ShadowFilteringMethod,
};
use bevy::prelude::*;
use bevy::render::render_resource::{CachedPipelineState, PipelineCache, TextureFormat};
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use bevy::render::{RenderApp, RenderPlugin};
use bevy::window::ExitCondition;
use serde_json::{Value, json};

/// The updates that it takes until a new mesh, material or light is drawn.
const SETTLING_UPDATES: usize = 8;
/// A pixel with less than this share of its light is acne.
const LIT: f32 = 0.98;
/// The angle in radians of a surface that nearly faces the light.
const FACING: f32 = 0.05;

/// The camera and the light stay at the origin.
struct Pose {
    camera: Quat,
    light: Quat,
    surface: Transform,
}

struct Stage {
    image: Handle<Image>,
    camera: Entity,
    light: Entity,
    surface: Entity,
    poses: Vec<Pose>,
}

fn number(value: &Value) -> f32 {
    value.as_f64().expect("a number is missing") as f32
}

/// Pairs of an angle to the light and a direction in the map, 45° apart, and one nearly facing.
fn slopes(spec: &Value, directions: u8) -> impl Iterator<Item = (f32, f32)> {
    let angle = number(&spec["angle"]).to_radians();
    let steep = (0..directions).map(move |step| (angle, f32::from(step) * FRAC_PI_4));
    steep.chain([(angle.min(FACING), FRAC_PI_4)])
}

/// The surface faces the camera from within each cascade, and the light turns.
fn cascade_poses(spec: &Value, config: &CascadeShadowConfig) -> Vec<Pose> {
    let mut poses = Vec::new();
    let mut near = config.minimum_distance;
    for &far in &config.bounds {
        assert!(near < far, "a cascade is empty: {:?}", config.bounds);
        // A cascade that is all overlap has the most weight at its start.
        let depth = near.midpoint(far * (1.0 - config.overlap_proportion)).max(near * 1.001);
        let surface = Transform::from_xyz(0.0, 0.0, -depth).with_scale(Vec3::splat(2.0 * depth));
        for (angle, direction) in slopes(spec, 3) {
            let light = Quat::from_rotation_x(angle) * Quat::from_rotation_z(direction);
            poses.push(Pose { camera: Quat::IDENTITY, light, surface });
        }
        near = far;
    }
    poses
}

/// The surface is on the light's axis, then off it towards an edge and a corner of the map. It is
/// 64 texels wide in the map, where `texel` is an angle.
fn ray_poses(spec: &Value, off_axis: f32, texel: f32) -> Vec<Pose> {
    let distance = number(&spec["distance"]);
    let mut poses = Vec::new();
    for (off_axis, around) in [(0.0, 0.0), (off_axis, 0.0), (off_axis, FRAC_PI_4)] {
        let camera = Quat::from_axis_angle(Vec2::from_angle(around).extend(0.0), off_axis);
        for (angle, direction) in slopes(spec, 8) {
            let surface = Transform {
                translation: camera * Vec3::NEG_Z * distance,
                rotation: camera * Quat::from_rotation_z(direction) * Quat::from_rotation_x(angle),
                scale: Vec3::new(1.0, angle.cos().recip(), 1.0) * 64.0 * texel * distance,
            };
            poses.push(Pose { camera, light: Quat::IDENTITY, surface });
        }
    }
    poses
}

impl Stage {
    /// Also returns Bevy's defaults for the kind of light.
    fn new(world: &mut World, spec: &Value) -> (Self, Value) {
        let size = number(&spec["map"]) as usize;
        assert!(size.is_power_of_two(), "Bevy's maps are powers of two");
        world.insert_resource(GlobalAmbientLight::NONE);
        world.insert_resource(ClearColor(Color::BLACK));
        world.insert_resource(DirectionalLightShadowMap { size });
        world.insert_resource(PointLightShadowMap { size });

        let mut projection = PerspectiveProjection::default();
        let mut map = DirectionalLightShadowMap::default().size;
        let (light, poses, bias, normal_bias) = if spec["light"] == "directional" {
            let config = CascadeShadowConfigBuilder {
                num_cascades: number(&spec["cascades"]) as usize,
                maximum_distance: number(&spec["shadow_distance"]),
                ..default()
            };
            let (light, config) = (DirectionalLight::default(), config.build());
            let poses = cascade_poses(spec, &config);
            (world.spawn((light, config)), poses, light.shadow_depth_bias, light.shadow_normal_bias)
        } else {
            let distance = number(&spec["distance"]);
            let (intensity, range) = (1e5 * distance * distance, 4.0 * distance);
            let is_spot = spec["light"] == "spot";
            let half = if is_spot { number(&spec["cone"]).to_radians() / 2.0 } else { FRAC_PI_4 };
            let texel = 2.0 * half.tan() / size as f32;
            // The camera sees so few texels that the angle is the same all over the image.
            projection.fov = 2.3 * texel;
            if is_spot {
                let light = SpotLight { intensity, range, outer_angle: half, ..default() };
                let poses = ray_poses(spec, 0.8 * half, texel);
                (world.spawn(light), poses, light.shadow_depth_bias, light.shadow_normal_bias)
            } else {
                assert_eq!(spec["light"], "point");
                map = PointLightShadowMap::default().size;
                let light = PointLight { intensity, range, ..default() };
                let poses = ray_poses(spec, 38f32.to_radians(), texel);
                (world.spawn(light), poses, light.shadow_depth_bias, light.shadow_normal_bias)
            }
        };
        let light = light.id();

        let filter = match spec["filter"].as_str() {
            Some("gaussian") => ShadowFilteringMethod::Gaussian,
            Some("hardware") => ShadowFilteringMethod::Hardware2x2,
            other => panic!("unknown filter {other:?}"),
        };
        // Floats neither saturate nor round away 2%.
        let image = Image::new_target_texture(96, 54, TextureFormat::Rgba32Float, None);
        let image = world.add_asset(image);
        let camera = (
            (Camera3d::default(), Projection::from(projection), RenderTarget::from(image.clone())),
            (Hdr, Msaa::Off, Tonemapping::None, DebandDither::Disabled),
            (filter, ClusterConfig::Single),
        );
        let camera = world.spawn(camera).id();
        let mesh = world.add_asset::<Mesh>(Rectangle::new(1.0, 1.0));
        let material = StandardMaterial { perceptual_roughness: 1.0, ..default() };
        let material = world.add_asset::<StandardMaterial>(material);
        let surface = world.spawn((Mesh3d(mesh), MeshMaterial3d(material))).id();
        let defaults = json!({"bias": bias, "normal_bias": normal_bias, "map": map});
        (Self { image, camera, light, surface, poses }, defaults)
    }

    fn set_shadows(&self, world: &mut World, enabled: bool, biases: [f32; 2]) {
        macro_rules! set {
            ($($kind:ty),*) => {$(
                if let Some(mut light) = world.get_mut::<$kind>(self.light) {
                    light.shadow_maps_enabled = enabled;
                    [light.shadow_depth_bias, light.shadow_normal_bias] = biases;
                }
            )*};
        }
        set!(DirectionalLight, SpotLight, PointLight);
    }

    fn place(&self, world: &mut World, pose: &Pose) {
        world.entity_mut(self.camera).insert(Transform::from_rotation(pose.camera));
        world.entity_mut(self.light).insert(Transform::from_rotation(pose.light));
        world.entity_mut(self.surface).insert(pose.surface);
    }

    fn settle(&self, app: &mut App) {
        self.place(app.world_mut(), &self.poses[0]);
        (0..SETTLING_UPDATES).for_each(|_| app.update());
        for pipeline in app.sub_app(RenderApp).world().resource::<PipelineCache>().pipelines() {
            let state = &pipeline.state;
            assert!(matches!(state, CachedPipelineState::Ok(_)), "a pipeline is {state:?}");
        }
    }

    /// The linear brightness of every pixel of every pose.
    fn brightness(&self, app: &mut App) -> Vec<f32> {
        let mut receivers = Vec::new();
        for pose in &self.poses {
            let (sender, receiver) = mpsc::channel();
            let send = move |shot: On<ScreenshotCaptured>| sender.send(shot.image.clone()).unwrap();
            self.place(app.world_mut(), pose);
            app.world_mut().spawn(Screenshot::image(self.image.clone())).observe(send);
            app.update();
            receivers.push(receiver);
        }
        let mut pixels = Vec::new();
        for receiver in receivers {
            let arrived = |_| receiver.try_recv().inspect_err(|_| app.update()).ok();
            let image: Image = (0..100).find_map(arrived).expect("no image came back");
            let red = |pixel: &[u8]| f32::from_ne_bytes(*pixel.first_chunk().unwrap());
            pixels.extend(image.data.unwrap().chunks(16).map(red));
        }
        pixels
    }
}

fn main() {
    let spec = std::env::args().nth(1).expect("the argument is missing");
    let spec: Value = serde_json::from_str(&spec).unwrap();
    let window =
        WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() };
    let render = RenderPlugin { synchronous_pipeline_compilation: true, ..default() };
    let mut app = App::new();
    app.add_plugins(DefaultPlugins.set(window).set(render));
    app.finish();
    app.cleanup();

    let (stage, defaults) = Stage::new(app.world_mut(), &spec);
    stage.settle(&mut app);
    let unshadowed = stage.brightness(&mut app);
    assert!(unshadowed.iter().all(|pixel| (1e-3..1e3).contains(pixel)), "the surface is not lit");

    stage.set_shadows(app.world_mut(), true, [0.0; 2]);
    stage.settle(&mut app);
    let mut darkest = Vec::new();
    for pair in spec["biases"].as_array().expect("the biases are missing") {
        stage.set_shadows(app.world_mut(), true, [0, 1].map(|at| number(&pair[at])));
        let pixels = stage.brightness(&mut app).into_iter().zip(&unshadowed);
        let ratios: Vec<f32> = pixels.map(|(on, off)| on / off).collect();
        assert!(ratios.iter().all(|&ratio| ratio < 1.01), "shadows made a pixel brighter");
        darkest.push(ratios.into_iter().fold(1.0, f32::min));
    }

    let acne: Vec<bool> = darkest.iter().map(|&ratio| ratio < LIT).collect();
    let mut answer = json!({"acne": acne, "darkest": darkest, "defaults": defaults});
    if let Some(Cascades { cascades }) = app.world().get(stage.light) {
        answer["texels"] = cascades[&stage.camera].iter().map(|one| one.texel_size).collect();
    }
    println!("{answer}");
}
