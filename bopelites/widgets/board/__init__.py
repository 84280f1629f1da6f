"""The Python half of the dashboard. The half that draws it is in ``js/dashboard``."""
