// Gives paint the colour of its material, as coloured pencils or a wash would: light paint goes
// to a pale tone of it and dark paint to a deep one. A white material changes nothing.

const float PALE = 0.25;  // the share of white in the lightest paint, so that strokes show on black
const float DEEP = 0.45;  // the share of the chroma in the darkest

// Both colours are sRGB, and `amount` runs from 0 to 1.
vec3 tinted(vec3 paint, vec3 own, float amount) {
    vec3 chroma = own - min(own.r, min(own.g, own.b));
    // A colourful material takes the hue out of the paint, or the two would mix to a dull colour.
    float desaturation = min(2.5 * max(chroma.r, max(chroma.g, chroma.b)), 1.0);
    vec3 tone = mix(paint, vec3(dot(paint, vec3(0.299, 0.587, 0.114))), desaturation);
    return mix(paint, mix(DEEP * chroma, mix(own, vec3(1), PALE), tone), amount);
}
