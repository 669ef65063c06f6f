// The painter for a host's fragment shader. `material_glsl` puts "rs_" before every name at the top
// level, except rsPaint and rsTint. Stored bundles set these uniforms, so each must keep its meaning;
// styles/bundle.py lists them. They are all floats, which any engine can set.
#include "lib/host_surface.glsl"
#include "lib/material.glsl"
#include "lib/tint.glsl"

uniform sampler2D paint_texture;
uniform sampler2D base_texture;
uniform float stroke_scale;  // the host's pixels along one of the sphere's
uniform float cell_size;
uniform float tint;

// These are the fields of a Material.
uniform float diameter;
uniform float levels;
uniform float last_level;
uniform float threshold;
uniform float spread;
uniform vec2 seed_pitch;
uniform vec2 seed_shift;
uniform vec3 sphere_to_paint_u;
uniform vec3 sphere_to_paint_v;
uniform float layered;

Material bundledMaterial() {
    StableSearch search = StableSearch(
        int(diameter), int(levels), int(last_level), threshold, spread,
        seed_pitch, ivec2(seed_shift));
    return Material(search, transpose(mat2x3(sphere_to_paint_u, sphere_to_paint_v)), layered > 0.5);
}

vec3 rsPaint(vec3 view_normal, vec3 view_position, vec3 rest_position, mat3 rest_to_view) {
    HostView view = hostView(view_position, gl_FragCoord.w);
    view.pixel_size *= stroke_scale;
    HostAnchor anchor = hostAnchor(view, rest_position, rest_to_view, cell_size);
    // A negative threshold accepts no chunk, and cells then have no borders to blend.
    uint hash = threshold < 0.0 ? 0u : anchor.hash;
    return paintMaterial(
        paint_texture, base_texture, bundledMaterial(),
        gl_FragCoord.xy, hostNormal(view, view_normal, view_position), anchor.offset, hash);
}

vec3 rsPaint(vec3 view_normal, vec3 view_position, vec3 rest_position) {
    mat3 rest_to_view = triangleToView(rest_position, view_position);
    return rsPaint(view_normal, view_position, rest_position, rest_to_view);
}

vec3 rsTint(vec3 paint, vec3 own_colour) {
    return tinted(paint, own_colour, tint);
}
