#version 330
// Finds each pixel's lookup, u* in Algorithm 1, in a grid or a k-d tree of the source guides.
#include "lib/hash.glsl"
#include "lib/table.glsl"
#include "lib/words.glsl"
#include "render/styles/guide_images/vectors.glsl"

uniform sampler2D targets;
uniform usampler2D target_tags;
uniform ivec2 target_step;
uniform usampler2D entries;  // each segment's root in the tree, or each grid cell's bucket
uniform sampler2D distinct;  // the source's distinct vectors
uniform usampler2D firsts;   // where the list of each vector starts in `pixels`
uniform usampler2D pixels;   // the sources that have each vector
uniform uint salt;

out uint word;

const int COUNT_BITS = 6;  // A bucket packs its first vector's index above a count of these bits.

struct Match {
    uint index;
    float error;
};

// The nearest of `best` and the vectors in `bucket`.
Match better(Match best, uint bucket, Vector wanted) {
    uint index = bucket >> COUNT_BITS, end = index + (bucket & (1u << COUNT_BITS) - 1u);
    for (; index < end; index++) {
        Vector found;
        for (int i = 0; i < GUIDE_LAYERS; i++) {
            found.layers[i] = tableEntry(distinct, int(index) * GUIDE_LAYERS + i);
        }
        float error = difference(found, wanted);
        if (error < best.error) best = Match(index, error);
    }
    return best;
}

#if TREE
uniform usampler2D nodes;

const int AXIS_BITS = 5;
const uint BRANCH = 0x80000000u;
const int MOST_LEAVES = 6;
const float NEAR_ENOUGH = 1.0;  // A branch that cannot gain this much is not searched.
const float NONE = 1e30;

float along(Vector vector, int axis) {
    vec4 layer = vector.layers[0];
    for (int i = 1; i < GUIDE_LAYERS; i++) {
        layer = axis >> 2 == i ? vector.layers[i] : layer;
    }
    vec2 pair = (axis & 2) == 0 ? layer.xy : layer.zw;
    return (axis & 1) == 0 ? pair.x : pair.y;
}

// A best-bin-first search. The first leaf holds the vector itself if the source has it anywhere.
Match search(uint segment, Vector wanted) {
    Match best = Match(0u, NONE);
    vec4 bounds = vec4(0, NONE, NONE, NONE);  // the least errors of the branches not yet taken
    vec4 waiting = vec4(wordAt(entries, tableTexel(segment)), 0, 0, 0);
    for (int leaf = 0; leaf < MOST_LEAVES && bounds.x + NEAR_ENOUGH < best.error; leaf++) {
        float bound = bounds.x;
        uvec4 node = texelFetch(nodes, tableTexel(uint(waiting.x)), 0);
        bounds = vec4(bounds.yzw, NONE);
        waiting = waiting.yzwx;
        while (node.x >= BRANCH) {
            float value = along(wanted, int(node.x & (1u << AXIS_BITS) - 1u));
            vec3 cell = uintBitsToFloat(node.yzw);  // the split, then the two ends
            uint lesser = node.x - BRANCH >> AXIS_BITS, side = uint(value >= cell.x);
            float beyond = bound + abs(value - cell.x) - abs(value - clamp(value, cell.y, cell.z));
            bvec4 later = greaterThan(bounds, vec4(beyond));
            bvec4 moved = bvec4(false, later.xyz);
            bounds = mix(bounds, mix(vec4(beyond), bounds.xxyz, moved), later);
            waiting = mix(waiting, mix(vec4(lesser + 1u - side), waiting.xxyz, moved), later);
            node = texelFetch(nodes, tableTexel(lesser + side), 0);
        }
        best = better(best, node.x, wanted);
    }
    return best;
}
#else
uniform vec3 corner;
uniform float density;
uniform ivec3 sides;

Match search(uint segment, Vector wanted) {
    vec3 place = floor(wanted.layers[0].xyz * density) - corner;
    ivec3 cell = ivec3(clamp(place, vec3(0), vec3(sides - 1)));
    int index = ((int(segment) * sides.x + cell.x) * sides.y + cell.y) * sides.z + cell.z;
    return better(Match(0u, 1e30), wordAt(entries, tableTexel(uint(index))), wanted);
}
#endif

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uint tag = wordAt(target_tags, pixel);
    word = 0u;
    if (tag == 0u) return;
    uint index = search(tag - 1u, vectorAt(targets, target_step, pixel)).index;

    // The sources that share the vector are equally near, so each pixel takes one at random.
    uint first = wordAt(firsts, tableTexel(index));
    uint count = wordAt(firsts, tableTexel(index + 1u)) - first;
    uint random = scrambled(scrambled(uint(pixel.x | pixel.y << 16) * 0x9E3779B1u) + salt);
    word = wordAt(pixels, tableTexel(first + (random >> 8) % count)) | tag;
}
