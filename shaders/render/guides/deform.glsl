// Applies morph targets and then skinning to a vertex, as in glTF 2.0.
// The tables hold poses for `deformed_instances`. Copies that are in step repeat those of the first.
#include "lib/table.glsl"

uniform int deformed_instances;

#if MORPHED
uniform sampler2D target_offsets;  // to a position, then to its normal
uniform usampler2D active_targets;  // first vertex, vertex count, first offset, weight
uniform int target_count;

vec3 morphOffset(int instance, inout vec3 normal) {
    vec3 offset = vec3(0);
    for (int k = 0; k < target_count; k++) {
        uvec4 target = texelFetch(active_targets, tableTexel(uint(instance * target_count + k)), 0);
        float weight = uintBitsToFloat(target.w);
        if (weight == 0.0) break;
        uint vertex = uint(gl_VertexID) - target.x;  // Earlier vertices wrap round to be large.
        if (vertex < target.y) {
            int at = 2 * int(target.z + vertex);
            offset += weight * tableEntry(target_offsets, at).xyz;
            normal += weight * tableEntry(target_offsets, at + 1).xyz;
        }
    }
    return offset;
}
#endif

#if SKINNED
uniform sampler2D influences;  // joint, weight, joint, weight; strongest first
uniform int influence_texels;  // for each vertex
uniform sampler2D joint_rows;
uniform int joint_count;

mat3x4 jointRows(int instance, float joint) {
    return tableRows(joint_rows, 3 * (instance * joint_count + int(joint)));
}

mat4x3 skinMatrix(int instance) {
    mat3x4 rows = mat3x4(0);
    for (int k = 0; k < influence_texels; k++) {
        vec4 two = tableEntry(influences, gl_VertexID * influence_texels + k);
        rows += two.y * jointRows(instance, two.x) + two.w * jointRows(instance, two.z);
    }
    return transpose(rows);
}
#endif

// `rest_to_mesh * vec4(rest, 1)` is the deformed position, before the instance's transform.
// `normal` is deformed too, and is not normalized.
void deform(vec3 rest, inout vec3 normal, out mat4x3 rest_to_mesh) {
    rest_to_mesh = mat4x3(1);
#if MORPHED
    rest_to_mesh[3] = morphOffset(gl_InstanceID % deformed_instances, normal);
#endif
#if SKINNED
    mat4x3 skin = skinMatrix(gl_InstanceID % deformed_instances);
    rest_to_mesh = mat4x3(skin[0], skin[1], skin[2], skin * vec4(rest_to_mesh[3], 1));
    // Cofactors carry normals along with the winding, under any scale and through a mirror.
    mat3 turn = mat3(cross(skin[1], skin[2]), cross(skin[2], skin[0]), cross(skin[0], skin[1]));
    normal = turn * normal;
#endif
}
