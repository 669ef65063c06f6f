// The nearest point of a lattice whose cells are the diamonds |x| + |y| <= reach.
vec2 nearestInLattice(vec2 point, float reach) {
    vec2 turned = floor(vec2(point.x + point.y, point.x - point.y) * (0.5 / reach) + 0.5);
    return vec2(turned.x + turned.y, turned.x - turned.y) * reach;
}
