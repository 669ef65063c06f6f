// The part of render/guides/mesh.vert that finds where a vertex was in the painted view.
#include "lib/anchors.glsl"
#include "lib/table.glsl"

// Each instance has two transforms to the painted model's unit space, of three rows each: one from
// `rest_position`, and one from the undeformed position.
uniform sampler2D rest_rows;
uniform int rest_instances;
uniform uint first_id;  // of the model's segments
uniform uint segment_period;
uniform mat4 rest_to_painting;

layout(location = 15) in vec3 rest_position;
out vec3 rest_point;
flat out uint rest_segment;  // as the painted view has it, unless a label is still to be added
#if ANCHORS
flat out mat3x4 cell_to_painting;
#endif

mat4 restMatrix(int first) {
    return mat4(transpose(tableRows(rest_rows, first)));
}

void placeInPaintedView(vec3 aspect, uint id) {
    rest_segment = 1u + (id - first_id) % segment_period % 4095u;
    int first = 6 * (gl_InstanceID % rest_instances);
    rest_point = (restMatrix(first) * vec4(rest_position, 1)).xyz;
#if ANCHORS
    cell_to_painting = cellProjection(rest_to_painting * restMatrix(first + 3), aspect);
#endif
}
