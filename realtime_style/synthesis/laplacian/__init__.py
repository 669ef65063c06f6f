"""Adding a texture to a picture, by mixing their Laplacian pyramids in compute shaders.

textures -> TextureBands (pyramid, percentiles, weights, blend) -+
picture  -> Mixer (lightness, pyramid) --------------------------+-> smooth maximum -> picture
"""
