"""The passes of a frame. `render/pipeline.py` lists them in order."""
