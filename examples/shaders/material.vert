#version 330
// Ordinary skinning. Only `rest_position` is there for the paint.
uniform mat4 view;
uniform mat4 projection;
uniform mat4 skeleton[22];

in vec3 position;
in vec3 normal;
in ivec2 joints;
in vec2 weights;

out vec3 view_normal;
out vec3 view_position;
out vec3 rest_position;

void main() {
    mat4 to_view = view * (skeleton[joints.x] * weights.x + skeleton[joints.y] * weights.y);
    view_normal = mat3(to_view) * normal;
    view_position = vec3(to_view * vec4(position, 1));
    rest_position = position;
    gl_Position = projection * vec4(view_position, 1);
}
