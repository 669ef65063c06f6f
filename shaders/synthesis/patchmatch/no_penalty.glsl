// The default PENALTY. Such a file says what the match `centre` costs besides its patch distance,
// for a pixel whose first words are `own` and whose match so far is `current`.
float penalty(ivec2 pixel, uvec4 own, ivec2 centre, ivec2 current) {
    return 0.0;
}
