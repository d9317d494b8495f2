//! What Jinja and the Cairo scripts both need of Python: `repr`, `%`, `format` and string methods.
