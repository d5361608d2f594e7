#version 450
// Reads 4x4 patches of an attachment, so that the frame itself never crosses the bus.
// With MULTISAMPLE the attachment is multisampled. With GATHER the sixteen values are written out;
// without, they are layer ids, and are reduced to a `Winners` (src/gpu/patch.rs).
layout(local_size_x = 64) in;

#ifdef MULTISAMPLE
layout(binding = 2) uniform sampler2DMS image;
#else
layout(binding = 2) uniform sampler2D image;
#endif

// x: the corner, x | y << 16. y: the mask of pixels to judge | the sample << 16.
layout(binding = 0, std430) readonly buffer Patches { uvec2 patches[]; };
layout(binding = 1, std430) writeonly buffer Results { uint results[]; };
layout(push_constant) uniform Job { uint count; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= count) return;
    uvec2 request = patches[index];
    ivec2 corner = ivec2(request.x & 0xFFFFu, request.x >> 16);
    // The sample of a multisampled image, and otherwise level 0.
    int layer = int(request.y >> 16);

    uint won = 0u, missing = 0u, lowest = 255u, highest = 0u;
    for (int i = 0; i < 16; i++) {
        float value = texelFetch(image, corner + ivec2(i & 3, i >> 2), layer).r;
#ifdef GATHER
        results[16u * index + uint(i)] = floatBitsToUint(value);
#else
        uint id = uint(value * 255.0 + 0.5);
        uint bit = request.y & (1u << i);
        won |= id == 1u ? bit : 0u;
        missing |= id == 0u ? bit : 0u;
        lowest = min(lowest, bit != 0u ? id : 255u);
        highest = max(highest, bit != 0u ? id : 0u);
#endif
    }
#ifndef GATHER
    results[2u * index] = won | missing << 16;
    results[2u * index + 1u] = lowest | highest << 16;
#endif
}
