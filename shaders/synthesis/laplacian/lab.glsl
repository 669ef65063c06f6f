// sRGB and CIELAB under D65. Colours are held as f(X/Xn), f(Y/Yn) and f(Z/Zn): L* follows the
// middle one, and a* and b* are its differences from the others. The matrices act on differences
// from green and from Y, so that a grey stays exactly grey.

const float KNEE = 6.0 / 29.0;
const float SLOPE = 3.0 * KNEE * KNEE;
const float GAMUT_SLACK = 2e-5;  // rounding error, far below a level of 8 bits
const int GAMUT_STEPS = 11;

vec3 toLinear(vec3 srgb) {
    return mix(pow((srgb + 0.055) / 1.055, vec3(2.4)), srgb / 12.92, lessThan(srgb, vec3(0.04045)));
}

vec3 toSrgb(vec3 rgb) {
    vec3 curved = 1.055 * pow(max(rgb, 1e-6), vec3(1.0 / 2.4)) - 0.055;
    return mix(curved, 12.92 * rgb, lessThan(rgb, vec3(0.0031308)));
}

vec3 toLab(vec3 srgb) {
    vec3 rgb = toLinear(srgb);
    vec3 xyz = rgb.g + mat2x3(0.433953, 0.212671, 0.017758, 0.189828, 0.072169, 0.872766)
        * (rgb.rb - rgb.g);
    vec3 roots = pow(max(xyz, 1e-6), vec3(1.0 / 3.0));
    return mix(roots, xyz / SLOPE + 4.0 / 29.0, lessThan(xyz, vec3(KNEE * KNEE * KNEE)));
}

// L* from 0 to 1.
float lightnessOf(vec3 lab) {
    return 1.16 * lab.y - 0.16;
}

vec3 linearOf(vec3 lab) {
    vec3 xyz = mix(lab * lab * lab, SLOPE * (lab - 4.0 / 29.0), lessThan(lab, vec3(KNEE)));
    return xyz.y + mat2x3(3.079935, -0.921234, 0.052890, -0.542783, 0.045244, 1.151152)
        * (xyz.xz - xyz.y);
}

bool isInGamut(vec3 rgb) {
    return all(lessThanEqual(abs(rgb - 0.5), vec3(0.5 + GAMUT_SLACK)));
}

// `lab` at another lightness, in sRGB. A colour outside the gamut loses chroma, never hue.
vec3 withLightness(vec3 lab, float lightness) {
    float grey = (clamp(lightness, 0.0, 1.0) + 0.16) / 1.16;
    vec3 chroma = lab - lab.y;
    vec3 rgb = linearOf(grey + chroma);
    float fits = 0.0, span = 1.0;
    for (int steps = isInGamut(rgb) ? 0 : GAMUT_STEPS; steps > 0; steps--) {
        span *= 0.5;
        vec3 tried = linearOf(grey + (fits + span) * chroma);
        bool inside = isInGamut(tried);
        fits += inside ? span : 0.0;
        rgb = inside ? rgb : tried;
    }
    return toSrgb(clamp(rgb, 0.0, 1.0));
}
