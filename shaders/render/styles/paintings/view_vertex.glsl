// For render/guides/mesh.vert: where a vertex was when its model was painted over a view.
#include "lib/anchors.glsl"
#include "lib/table.glsl"

// For each instance, three rows of a matrix to the painted model's unit space from
// `rest_position`, and three of one from the undeformed position.
uniform sampler2D rest_rows;
uniform int rest_instances;
uniform uint segment_period;
uniform mat4 rest_to_painting;

layout(location = 15) in vec3 rest_position;
out vec3 rest_point;
flat out uint rest_segment;  // as the survey has it, unless a label is still to be added
#if ANCHORS
flat out mat3x4 cell_to_painting;
#endif

mat4 restMatrix(int first) {
    mat4 rows = mat4(1);
    for (int k = 0; k < 3; k++) rows[k] = texelFetch(rest_rows, tableTexel(first + k), 0);
    return transpose(rows);
}

void placeInPaintedView(vec3 aspect, uint id) {
    rest_segment = 1u + id % segment_period % 4095u;
    int first = 6 * (gl_InstanceID % rest_instances);
    rest_point = (restMatrix(first) * vec4(rest_position, 1)).xyz;
#if ANCHORS
    cell_to_painting = cellProjection(rest_to_painting * restMatrix(first + 3), aspect);
#endif
}
