#version 450
// Writes the layer's id. Compiled three times, because merely mentioning gl_FragDepth turns off
// early-Z: plain, with WRITE_DEPTH, and with WRITE_DEPTH and CONSERVATIVE.
#include "constants.glsl"
#include "curve.glsl"

// Iterations of extra work, to stand in for a real material.
layout(constant_id = 4) const int LOAD = 0;
// Whether the id has four bytes, one for each channel.
layout(constant_id = 7) const bool WIDE_ID = false;

layout(location = 0) flat in uint id;
layout(location = 1) in float view_distance;
layout(location = 0) out vec4 colour;

#ifdef CONSERVATIVE
layout(depth_greater) out float gl_FragDepth;
#endif

void main() {
    // Each iteration needs the last, the first needs the pixel, and the result is stored:
    // there is nothing for a compiler to fold, hoist or drop.
    uint hash = 0u;
    if (LOAD > 0) {
        hash = uint(gl_FragCoord.x) + 16384u * uint(gl_FragCoord.y);
        for (int i = 0; i < LOAD; i++) {
            hash = (hash ^ (hash >> 15)) * 747796405u + id;
        }
    }
    colour = WIDE_ID ? unpackUnorm4x8(id) : vec4(float(id), float(hash >> 24), 0.0, 255.0) / 255.0;

#ifdef WRITE_DEPTH
    // Depth outside 0..1 is undefined.
    float value = clamp(curve(view_distance), 0.0, 1.0);
#ifdef CONSERVATIVE
    // Clip z holds the lower bound, so a fragment outside the planes gets the clear value instead:
    // a discard would cost some GPUs the early-Z that is being measured. The max keeps the
    // promise even where rounding would break it.
    value = view_distance < constants.near ? 1.0 : max(value, gl_FragCoord.z);
#endif
    gl_FragDepth = value;
#endif
}
