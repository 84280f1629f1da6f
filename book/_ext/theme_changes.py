"""Adds the book's style sheet and its scripts for printing and searching, and removes Thebe's."""

# Sphinx calls handlers in rising order of priority, which is 500 by default.
AFTER_OTHER_HANDLERS = 900


def is_thebe(script):
    """Return whether a script, in a file or written into the page, belongs to Thebe."""
    body = script.attributes.get("body")
    return "thebe" in f"{script.filename} {body}".lower()


def remove_thebe(app, page, template, context, doctree):
    # The book does not use Thebe, which declares its constants twice. That would cause a script
    # error on every page.
    scripts = context["script_files"]
    scripts[:] = [script for script in scripts if not is_thebe(script)]


def add_search_script(app, page, template, context, doctree):
    if page == "search":
        app.add_js_file("searching.js", loading_method="defer")  # it changes Sphinx's own script


def setup(app):
    app.add_css_file("book.css")
    app.add_js_file("printing.js")
    app.connect("html-page-context", add_search_script)
    app.connect("html-page-context", remove_thebe, priority=AFTER_OTHER_HANDLERS)
    return {"parallel_read_safe": True}
