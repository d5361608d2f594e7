// Depth from distance, for the projections that replace the matrix's depth.
// The twin of `Curve` in src/projection/curve.rs, which numbers the branches.
layout(constant_id = 0) const int CURVE = 0;

float curve(float z) {
#ifdef USER_SHADER
    return depth(z, constants.near, constants.far);
#else
    // The logarithm of a point behind the eye is undefined; the floor keeps it a number.
    if (CURVE == 1) return log2(max(constants.c * z + 1.0, 1e-6)) * constants.scale;
    if (CURVE == 2) return log2(max(z / constants.near, 1e-6)) * constants.scale;
    if (CURVE == 3) return log2(max(z - constants.near + 1.0, 1e-6)) * constants.scale;
    return (z - constants.near) * constants.scale;
#endif
}
