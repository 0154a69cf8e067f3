"""Pictures, plots and widgets."""

from typing import Any


def mimebundle(obj: object) -> dict[str, Any]:
    return {"text/plain": repr(obj)}
