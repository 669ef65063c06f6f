#version 330

uniform mat4 model;
uniform mat4 view;
uniform mat4 projection;

in vec3 position;
in vec3 normal;
out vec3 world_position;
out vec3 view_position;
out vec3 view_normal;

void main() {
    world_position = (model * vec4(position, 1)).xyz;
    view_position = (view * vec4(world_position, 1)).xyz;
    view_normal = mat3(view * model) * normal;  // The models are not stretched.
    gl_Position = projection * vec4(view_position, 1);
}
