// A vector is a pixel's weighted guide channels. Each four are a layer, and a texture's layers lie
// in a row or a column, `step` apart. Channels that the textures lack are equal, and add no error.
// GUIDE_LAYERS: 1 3

struct Vector {
    vec4 layers[GUIDE_LAYERS];
};

Vector vectorAt(sampler2D vectors, ivec2 step, ivec2 pixel) {
    Vector vector;
    for (int i = 0; i < GUIDE_LAYERS; i++) {
        vector.layers[i] = texelFetch(vectors, pixel + i * step, 0);
    }
    return vector;
}

float difference(Vector a, Vector b) {
    vec4 sum = vec4(0);
    for (int i = 0; i < GUIDE_LAYERS; i++) {
        sum += abs(a.layers[i] - b.layers[i]);
    }
    return sum.x + sum.y + sum.z + sum.w;
}
