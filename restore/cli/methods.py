"""`restore methods`."""

import shutil
import textwrap

from restore.cli import messages


def methods() -> None:
    """List the methods, with their parameters and defaults."""
    from restore.methods import registry

    names = registry.names()
    margin = max(map(len, names)) + 2
    width = max(shutil.get_terminal_size().columns, margin + 40)
    for name in names:
        method = registry.find(name)
        summary = (method.__doc__ or "").strip().partition("\n")[0]
        fields = sorted(method.model_fields.items(), key=lambda item: item[0] in ("tol", "max_iter"))
        defaults = (
            key if f.is_required() else f"{key}={f.get_default(call_default_factory=True)}" for key, f in fields
        )
        messages.say(f"{name:{margin}}{summary}")
        for line in textwrap.wrap(", ".join(defaults), width - margin, break_on_hyphens=False):
            messages.say(" " * margin + line)
