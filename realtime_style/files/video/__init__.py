"""Video files and numbered pictures, read and written."""
