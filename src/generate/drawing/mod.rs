//! pycairo scripts to images.
