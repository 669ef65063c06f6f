#version 330
// A tiled floor and plain pillars, fading into the distance.

uniform vec3 fog;

in vec3 place;
in vec3 facing;
out vec4 colour;

void main() {
    vec2 waves = sin(place.xz * 1.57);
    vec2 sides = clamp(waves / max(fwidth(waves), 1e-4), -1.0, 1.0);
    vec3 tiles = vec3(0.93, 0.88, 0.79) + 0.02 * sides.x * sides.y;
    vec3 pillar = vec3(0.76, 0.69, 0.84) * (0.85 + 0.3 * dot(facing, vec3(-0.6, 0.7, 0.3)));
    vec3 surface = place.y > 0.001 ? pillar : tiles;
    colour = vec4(mix(surface, fog, smoothstep(10.0, 22.0, length(place.xz))), 1);
}
