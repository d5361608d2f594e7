// The same fields as `Constants` in src/gpu/mesh.rs. It is 128 bytes, the least that a device may offer.
layout(push_constant) uniform Constants {
    // The projection, or the view-projection when the two are precomposed.
    mat4 projection;
    // The first three rows of the view matrix, when it is separate.
    vec4 view[3];
    float near;
    float far;
    // The constant C of the log curve.
    float c;
    // Takes the curve to 1 at the far plane.
    float scale;
} constants;
