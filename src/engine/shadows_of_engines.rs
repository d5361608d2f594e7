//! The shadow maps of the engines whose shaders were read.

use std::f64::consts::SQRT_2;

use super::shadows::{Cascades, LightDefaults, USUAL_CASCADES, ranges_between};
use super::{BiasUnit, Filter, Kernel, Light, Measure, Method, Shadows, Stored, USUAL_SHADOWS};
use crate::projection::Format;

/// From LightShadow.js, WebGLShadowMap.js, shadowmap_pars_fragment.glsl.js and the addon CSM.js.
pub const THREE_JS: Shadows = Shadows {
    defaults: |_| LightDefaults { map: 512, planes: [0.5, 500.0], biases: [0.0, 0.0] },
    width: 10.0,
    cone: 120.0,
    method: |choice| {
        let units =
            Ok([BiasUnit::new(-1.0, Measure::Stored), BiasUnit::new(1.0, Measure::WorldUnit)]);
        Ok(Method { kernel: choice.kernel(Kernel::Disc, 1.0), stored: Stored::Depth, units })
    },
    cascades: Cascades {
        count: 3,
        defaults: Some(LightDefaults { map: 2048, planes: [1.0, 2000.0], biases: [1e-6, 0.0] }),
        code: Some([
            "csm.lights.forEach(light => light.shadow.bias = {});",
            "csm.lights.forEach(light => light.shadow.normalBias = {});",
        ]),
        caveat: "the cascades are those of the addon CSM in its `practical` mode, whose source we only read",
        ..USUAL_CASCADES
    },
    code: ["light.shadow.bias = {};", "light.shadow.normalBias = {};"],
    code_of_planes: Some([
        "light.shadow.camera.near = {};",
        "light.shadow.camera.far = {}; light.shadow.camera.updateProjectionMatrix();",
    ]),
    engine: "three.js",
    version: "r187",
    was_run: true,
    caveat: "this is for double-sided materials, as most from Blender are. A single-sided one casts from its back faces, and has no acne in the light",
    spot_caveat: Some(
        "with logarithmicDepthBuffer, a spot light of r187 shadows all that it lights, and no bias cures that",
    ),
    ..USUAL_SHADOWS
};

/// From shadowGenerator.ts, cascadedShadowGenerator.ts, shadowMapVertexMetric.fx and
/// shadowsFragmentFunctions.fx. Its PCF has the radius 0, 1 or 2 at low, medium or high quality.
pub const BABYLON: Shadows = Shadows {
    defaults: |_| LightDefaults { map: 1024, planes: [1.0, 10_000.0], biases: [0.00005, 0.0] },
    filter: Filter::Basic,
    method: |choice| {
        let (stored, scale) = match (choice.light, choice.filter) {
            (Light::Point, Filter::Pcf) => {
                return Err("it gives a point light Poisson sampling in place of PCF");
            }
            (_, Filter::Pcf) => (Stored::Depth, 0.5),
            (light, Filter::Basic) => (Stored::HalfFloat { radial: light == Light::Point }, 1.0),
        };
        let along_normal = BiasUnit::new(1.0, Measure::WorldUnit).by_angle(f64::sin);
        let units = match choice.cascades {
            Some(_) => Err("the depth range of a cascade depends on the casters"),
            None => Ok([BiasUnit::new(scale, Measure::Stored), along_normal]),
        };
        Ok(Method { kernel: choice.kernel(Kernel::Square, 2.0), stored, units })
    },
    cascades: Cascades {
        count: 4,
        counts: &[2, 3, 4],
        width: |slice, _| (16.0 * slice.radius_about_the_middle()).ceil() / 8.0,
        planes: Some(|width| [0.0, width]),
        caveat: "the cascades are those of CascadedShadowGenerator with stabilizeCascades, whose source we only read. Without that they are narrower, by how the light falls",
        ..USUAL_CASCADES
    },
    code: ["shadowGenerator.bias = {};", "shadowGenerator.normalBias = {};"],
    code_of_planes: Some(["light.shadowMinZ = {};", "light.shadowMaxZ = {};"]),
    engine: "Babylon.js",
    version: "9.35",
    was_run: true,
    caveat: "Babylon.js has no default size or cone, fits the width to the casters, and takes the planes from the camera unless you set shadowMinZ and shadowMaxZ; give yours",
    ..USUAL_SHADOWS
};

/// From bevy_light (cascade.rs and the lights) and bevy_pbr (light.rs, shadows.wgsl and
/// shadow_sampling.wgsl). Its maps are reversed, and so a little finer than what is measured.
pub const BEVY: Shadows = Shadows {
    defaults: |light| match light {
        Light::Point => LightDefaults { map: 1024, planes: [0.1, 20.0], biases: [0.08, 0.6] },
        _ => LightDefaults { map: 2048, planes: [0.1, 20.0], biases: [0.02, 1.8] },
    },
    format: Format::D32f,
    method: |choice| {
        // The samples of a point light lie at fixed angles, which span more texels near a face's edge.
        let kernel = match choice.light {
            Light::Point => Kernel::Disc(choice.radius_or(0.0026 * f64::from(choice.side))),
            _ => Kernel::Square(choice.radius_or(2.0)),
        };
        let units =
            Ok([BiasUnit::new(1.0, Measure::WorldUnit), BiasUnit::new(SQRT_2, Measure::Texel)]);
        Ok(Method { kernel, stored: Stored::Depth, units })
    },
    cascades: Cascades {
        are_always_on: true,
        count: 4,
        counts: &[1, 2, 3, 4],
        distance: Some(150.0),
        ranges: |_, distance, count| {
            const FIRST_END: f64 = 10.0;
            const OVERLAP: f64 = 0.2;
            let ratio = (distance / FIRST_END).powf(1.0 / f64::from(count.max(2) - 1));
            let splits = (0..count - 1).map(|index| FIRST_END * ratio.powf(index.into()));
            let mut ranges = ranges_between(0.1, splits, distance);
            // A shadow distance short of the first split must stay visible as such.
            let later = ranges.iter_mut().skip(1).filter(|range| range[0] < range[1]);
            later.for_each(|range| range[0] *= 1.0 - OVERLAP);
            ranges
        },
        width: |slice, _| slice.diagonal().ceil(),
        planes: Some(|width| [0.0, width]),
        caveat: "the cascades have the default first_cascade_far_bound of 10",
        ..USUAL_CASCADES
    },
    code: ["light.shadow_depth_bias = {};", "light.shadow_normal_bias = {};"],
    engine: "Bevy",
    version: "0.19",
    was_run: true,
    caveat: "the normal bias of Bevy counts diagonals of a texel, and is no length. --filter basic is Hardware2x2, and pcf is Gaussian, whose outer texels weigh little: down to two thirds of the least bias, acne is faint",
    ..USUAL_SHADOWS
};

/// The radius of Godot's default filter, Soft Low, and the factor that it then gives the bias.
const GODOT_RADIUS: f64 = 1.871;
const GODOT_BIAS_FACTOR: f64 = 2.0;

/// From light_3d.cpp, light_storage.cpp, renderer_scene_cull.cpp, scene_forward_clustered.glsl and
/// scene_forward_lights_inc.glsl.
pub const GODOT: Shadows = Shadows {
    defaults: |light| match light {
        Light::Directional => LightDefaults { map: 4096, planes: [0.0, 120.0], biases: [0.1, 2.0] },
        Light::Spot => LightDefaults { map: 4096, planes: [0.025, 5.0], biases: [0.03, 1.0] },
        Light::Point => LightDefaults { map: 4096, planes: [0.025, 5.0], biases: [0.1, 1.0] },
    },
    format: Format::D16,
    // The largest slot of its positional atlas has a quarter of the side, and a cube's face half of that.
    side: |atlas, light, cascades| match light {
        Light::Directional => atlas / cascades.min(2),
        Light::Spot => atlas / 4,
        Light::Point => atlas / 8,
    },
    method: |choice| {
        let radius = choice.radius_or(GODOT_RADIUS);
        let factor = if radius > 0.0 { GODOT_BIAS_FACTOR * radius / GODOT_RADIUS } else { 1.0 };
        let (radius, stored, units) = match choice.light {
            // Its normal bias moves a lookup only across the light. With two splits, it counts the
            // finer side of texels that are not square.
            Light::Directional => {
                let texels = if choice.cascades == Some(2) { 0.5 } else { 1.0 };
                let across =
                    BiasUnit::new(texels, Measure::Texel).by_angle(|angle| angle.sin().powi(2));
                (radius, Stored::Depth, [BiasUnit::new(factor / 100.0, Measure::Stored), across])
            }
            Light::Spot => {
                let along_normal = BiasUnit::new(10.0, Measure::DistanceOverSide)
                    .by_angle(|angle| 1.0 - angle.cos());
                (
                    radius,
                    Stored::Depth,
                    [BiasUnit::new(factor / 100.0, Measure::ClipDepth), along_normal],
                )
            }
            Light::Point => {
                let across = BiasUnit::new(5.0, Measure::DistanceOverSide)
                    .by_angle(|angle| (1.0 - angle.cos()) * angle.sin().powi(2));
                (radius / 2.0, Stored::Paraboloid, [BiasUnit::new(1.0, Measure::WorldUnit), across])
            }
        };
        Ok(Method { kernel: Kernel::Disc(radius), stored, units: Ok(units) })
    },
    cascades: Cascades {
        are_always_on: true,
        count: 4,
        counts: &[1, 2, 4],
        distance: Some(100.0),
        ranges: |near, distance, count| {
            let shares = [0.1, 0.2, 0.5].into_iter().take(count as usize - 1);
            ranges_between(near, shares.map(|share| near + share * (distance - near)), distance)
        },
        width: |slice, side| {
            2.0 * slice.radius_about_the_middle() * f64::from(side) / f64::from(side - 2)
        },
        planes: Some(|width| [0.0, width + 20.0]),
        narrows_filter: true,
        caveat: "the cascades have the default splits and pancake size, and are not blended",
        ..USUAL_CASCADES
    },
    code: ["light.shadow_bias = {};", "light.shadow_normal_bias = {};"],
    engine: "Godot",
    version: "4.6",
    caveat: "--map is the size of the atlas, in whose largest slot a spot or an omni light is taken to be, and --far is its range. --filter pcf is Soft Low with a blur of 1, and basic is Hard",
    ..USUAL_SHADOWS
};

/// From UniversalRenderPipelineAsset.cs, ShadowUtils.cs, AdditionalLightsShadowAtlasLayout.cs and
/// Shadows.hlsl.
pub const UNITY_URP: Shadows = Shadows {
    defaults: |_| LightDefaults { map: 2048, planes: [0.2, 10.0], biases: [1.0, 1.0] },
    cone: 30.0,
    format: Format::D16,
    filter: Filter::Basic,
    side: |atlas, light, cascades| match light {
        Light::Directional => atlas / cascades.min(2),
        Light::Spot => atlas / 2,
        Light::Point => atlas / 4,
    },
    method: |choice| {
        let radius = choice.radius_or(2.0);
        // A soft light that takes its quality from the asset gets this factor at every quality.
        let factor = if radius > 0.0 { 2.5 } else { 1.0 };
        let measure = if choice.light == Light::Directional {
            Measure::Texel
        } else {
            Measure::TexelAtHalfRange
        };
        // A point light has no normal bias.
        let of_normal = if choice.light == Light::Point { 0.0 } else { factor };
        let along_normal = BiasUnit::new(of_normal, measure).by_angle(|angle| 1.0 - angle.cos());
        let units = Ok([BiasUnit::new(factor, measure), along_normal]);
        Ok(Method { kernel: Kernel::Square(radius), stored: Stored::Depth, units })
    },
    pass_bias: [1.0, 2.5],
    greatest_bias: 10.0,
    cascades: Cascades {
        are_always_on: true,
        counts: &[1, 2, 3, 4],
        distance: Some(50.0),
        ranges: |near, distance, count| {
            let shares: [&[f64]; 4] = [&[], &[0.25], &[0.1, 0.3], &[0.067, 0.2, 0.467]];
            let splits =
                shares[count as usize - 1].iter().map(|share| near + share * (distance - near));
            ranges_between(near, splits, distance)
        },
        width: |slice, _| 2.0 * slice.least_radius(),
        planes: Some(|width| [0.0, 2.0 * width]),
        caveat: "Unity fits its cascades in closed code, so each is taken to be the smallest sphere around its part of the view. Yours can be wider; its biases count texels, and hold all the same",
        ..USUAL_CASCADES
    },
    code: [
        "UniversalRenderPipeline.asset.shadowDepthBias = {}f;",
        "UniversalRenderPipeline.asset.shadowNormalBias = {}f;",
    ],
    engine: "Unity's URP",
    version: "17.3",
    caveat: "this is for URP, with the defaults of a new asset. --map is the size of the atlas, and --far a light's range. --filter basic is hard shadows, and pcf soft ones: --radius 0.5, 2 or 3 at the asset's low, medium or high quality. A light with a low or a high quality of its own has 0.6 or 1.4 times these biases",
    ..USUAL_SHADOWS
};
