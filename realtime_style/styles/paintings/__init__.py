"""A painting of the model itself, on its unwrap or over one view of it."""
