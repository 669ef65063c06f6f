#version 330
// Panda3D's hardware skinning. Only `rest_position` is there for the paint.
uniform mat4 p3d_ModelViewMatrix;  // Its view space is OpenGL's, although its world is z up.
uniform mat4 p3d_ProjectionMatrix;
uniform mat4 p3d_TransformTable[100];

in vec4 p3d_Vertex;
in vec3 p3d_Normal;
in uvec4 transform_index;
in vec4 transform_weight;

out vec3 view_normal;
out vec3 view_position;
out vec3 rest_position;

void main() {
    mat4 skin = mat4(0);
    for (int k = 0; k < 4; k++) skin += p3d_TransformTable[transform_index[k]] * transform_weight[k];
    mat4 to_view = p3d_ModelViewMatrix * skin;
    view_normal = mat3(to_view) * p3d_Normal;
    view_position = vec3(to_view * p3d_Vertex);
    rest_position = p3d_Vertex.xyz;
    gl_Position = p3d_ProjectionMatrix * vec4(view_position, 1);
}
