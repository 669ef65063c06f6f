"""Contexts, shaders and passes. Nothing here knows of meshes or styles.

context.py   makes a headless context             egl.py      lists Linux devices
shaders.py   GLSL files -> programs               objects.py  owns and releases GL objects
host.py      restores what a host had bound
device.py    one context's programs, and the draw call that every pass goes through
"""
