"""One module a command: `top_command` is `top`, and `fit_sphere_command` is `fit sphere`."""
