#version 330
#include "realtime_style"

uniform int object_id;

in vec3 world_position;
in vec3 view_position;
in vec3 view_normal;

layout(location = 0) out vec4 normal_guide;
layout(location = 1) out uint segment_guide;
layout(location = 2) out vec4 position_guide;

void main() {
    normal_guide = rsNormalGuide(view_normal, view_position);
    segment_guide = rsSegmentGuide(object_id);
    position_guide = rsPositionGuide(world_position);
}
