#version 330
// Clears the guide words, their banks and the field. The fullscreen triangle clears the depth.

layout(location = 0) out uint first;
layout(location = 1) out uint second;
#if MANY_OBJECTS
layout(location = 2) out uint third;
#endif

void main() {
    first = second = 0u;
#if MANY_OBJECTS
    third = 0u;
#endif
}
