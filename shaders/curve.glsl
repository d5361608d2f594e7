// Depth from distance, for the projections that replace the matrix's depth.
// `Curve::for_shader` in src/projection/curve.rs numbers the branches.
layout(constant_id = 0) const int CURVE = 0;

float curve(float z) {
#ifdef USER_SHADER
    return depth(z, constants.near, constants.far);
#else
    // The logarithm of a point behind the eye is undefined; max() keeps it a number.
    if (CURVE == 1) return log2(max(constants.c * z + 1.0, 1e-6)) * constants.scale;
    if (CURVE == 2) return log2(max(z / constants.near, 1e-6)) * constants.scale;
    if (CURVE == 3) return log2(max(z - constants.near + 1.0, 1e-6)) * constants.scale;
    if (CURVE == 4) return (z - constants.near) * constants.scale;
    // A curve with no branch here ties everywhere, which nobody can take for a measurement.
    return 0.0;
#endif
}
