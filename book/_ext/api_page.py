"""Makes the API page's signatures show their numbers, and its examples run when they are copied."""

import inspect
import re

CONSTANT_DEFAULT = re.compile(r"(?<==)[A-Z][A-Z_]+\b")


def show_default_values(app, what, name, documented, options, signature, returns):
    """Replace the name of a constant, as in ``folds=FOLDS``, by its value."""
    if not signature:
        return None
    function = documented.__init__ if inspect.isclass(documented) else documented
    constants = getattr(inspect.unwrap(function), "__globals__", {})

    def value_of(match):
        return repr(constants[match[0]]) if match[0] in constants else match[0]

    return CONSTANT_DEFAULT.sub(value_of, signature), returns


def copy_only_code(app, config):
    """In a block that has prompts, the copy button takes only the lines that follow one."""
    config.copybutton_prompt_text = r">>> |\.\.\.(?: |$)"
    config.copybutton_prompt_is_regexp = True


def setup(app):
    app.connect("config-inited", copy_only_code, priority=100)  # before sphinx-copybutton reads it
    app.connect("autodoc-process-signature", show_default_values)
    return {"parallel_read_safe": True}
