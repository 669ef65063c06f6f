// What a match costs besides its patch distance. Each file here defines `penalty`, for the match
// `centre` of a pixel whose first words are `own` and whose match so far is `current`.
float penalty(ivec2 pixel, uvec4 own, ivec2 centre, ivec2 current) {
    return 0.0;
}
