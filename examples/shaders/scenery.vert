#version 330

uniform mat4 world_to_clip;

in vec3 position;
in vec3 normal;
out vec3 place;
out vec3 facing;

void main() {
    place = position;
    facing = normal;
    gl_Position = world_to_clip * vec4(position, 1);
}
