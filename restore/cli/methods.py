"""`restore methods`."""

import shutil
import textwrap

from restore.cli import messages
from restore.errors import RestoreError


def methods() -> None:
    """List the methods, with their parameters and defaults."""
    from restore.denoisers.base import DENOISERS
    from restore.methods import registry
    from restore.plugins import obstacle

    names = registry.METHODS.names()
    margin = max(map(len, names)) + 2
    width = max(shutil.get_terminal_size().columns, margin + 40)
    for name in names:
        try:
            if name not in registry.METHODS:  # it is something else's name in a user's file
                continue
        except RestoreError as error:
            messages.warn([str(error)])
            continue
        method = registry.find(name)
        summary = (method.__doc__ or "").strip().partition("\n")[0]
        fields = sorted(method.model_fields.items(), key=lambda item: item[0] in ("tol", "max_iter"))
        defaults = (
            key if f.is_required() else f"{key}={f.get_default(call_default_factory=True)}" for key, f in fields
        )
        messages.say(f"{name:{margin}}{summary}")
        for line in textwrap.wrap(", ".join(defaults), width - margin, break_on_hyphens=False):
            messages.say(" " * margin + line)
        messages.warn(filter(None, [obstacle(method)]))
    messages.say(f"Denoisers, for pnp and idbp, and as methods: {', '.join(DENOISERS.names())}")
