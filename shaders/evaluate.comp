#version 450
// Applies a function to an array: log2, or the FUNCTION of a user's shader.
layout(local_size_x = 64) in;

layout(binding = 0, std430) readonly buffer Inputs { float inputs[]; };
layout(binding = 1, std430) writeonly buffer Results { float results[]; };
layout(push_constant) uniform Job { uint count; float near; float far; } job;

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= job.count) return;
#ifdef FUNCTION
    results[index] = FUNCTION(inputs[index], job.near, job.far);
#else
    results[index] = log2(inputs[index]);
#endif
}
