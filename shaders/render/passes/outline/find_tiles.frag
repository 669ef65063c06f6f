#version 330
// Finds the tiles that may hold a crack, one fragment for each.
// Rows are compared only at their two ends.
#include "render/passes/outline/cracks.glsl"

out vec4 box;

// Whether a crack may cross a row or a column of the tile, or lie just beyond its ends.
bool mayBeCracked(ivec2 first, ivec2 along) {
    uint word = guideAt(first), group = groupAt(first);
    float depth = depthNear(first), slope = depth - depthNear(first - along);
    float bend = 0.0, turn = 0.0;
    vec3 normal = unpackNormal(word);
    bool border = false;
    for (int i = 1; i < TILE + 2; i++) {
        ivec2 pixel = first + i * along;
        uint next = guideAt(pixel);
        border = border || !sameTag(word, next) || groupAt(pixel) != group;
        float rise = depthNear(pixel) - depth;
        bend = max(bend, abs(rise - slope));
        depth += rise;
        slope = rise;
        vec3 change = unpackNormal(next) - normal;
        turn = max(turn, dot(change, change));
        normal += change;
    }
    return border || sqrt(turn) > gentlestTurn() || bend > 0.25 * GAP.x * pixelDepth(depth);
}

void main() {
    ivec2 corner = ivec2(gl_FragCoord.xy) * TILE;
    bool found = false;
    for (int line = -2; line < TILE && !found; line++) {
        bool upright = line < 0;
        ivec2 first = upright ? ivec2((line + 2) * (TILE - 1), 0) : ivec2(0, line);
        found = mayBeCracked(corner + first, upright ? ivec2(0, 1) : ivec2(1, 0));
    }
    box = found ? vec4(0, 0, TILE, TILE) / 255.0 : vec4(0);
}
