#version 330
// Picks the two peaks of the spectrum that generate the pattern's lattice, or zeros if it has none.

uniform sampler2D peaks;

out vec4 wave;

// Brushwork and hatching reach a prominence of about 6, a photograph of bricks 40.
const float PROMINENT = 10.0, PROMINENT_SECOND = 6.5;
const float FAINTEST = 0.004;

void main() {
    ivec2 size = textureSize(peaks, 0);
    vec4 first = vec4(0), second = vec4(0);
    // Thin lines have harmonics as strong as their own frequency, so low ones are preferred.
    float best = 0.0;
    for (int i = 0; i < size.x * size.y; i++) {
        vec4 peak = texelFetch(peaks, ivec2(i % size.x, i / size.x), 0);
        float score = peak.z * inversesqrt(length(peak.xy) + 1e-6);
        if (peak.w > PROMINENT && peak.z > FAINTEST && score > best) {
            best = score;
            first = peak;
        }
    }
    // The second peak should span little area with the first, which gives the largest tile.
    best = 0.0;
    for (int i = 0; i < size.x * size.y; i++) {
        vec4 peak = texelFetch(peaks, ivec2(i % size.x, i / size.x), 0);
        float area = abs(first.x * peak.y - first.y * peak.x);
        bool across = area > 0.4 * length(first.xy) * length(peak.xy);
        float score = peak.z / (area * sqrt(area) + 1e-6);
        if (across && peak.w > PROMINENT_SECOND && peak.z > 0.1 * first.z && score > best) {
            best = score;
            second = peak;
        }
    }
    wave = gl_FragCoord.x < 1.0 ? first : second;
}
