"""Contexts, shaders and passes. Nothing here knows of meshes or styles.

context.py   makes a headless context             egl.py      lists Linux devices
switch.py    makes a context current for a while  current.py  asks the window system which one is
host.py      saves and restores a host's state    state.py    lists that state
gl.py        raw entry points                     enums.py    their constants
shaders.py   GLSL files -> programs               objects.py  owns and releases GL objects
uploads.py   caches GL copies of CPU objects      readback.py reads a frame as the next is drawn
tables.py    long lists in textures               timing.py   times a frame or its passes
compute.py   compiles and runs compute shaders
uniforms.py  sets the inputs of either kind of shader
dropped.py   frees what was dropped without a release
device.py    one context's programs, and the draw call that every pass goes through
"""
