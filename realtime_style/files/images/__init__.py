"""Still pictures and guide images, read and written."""
