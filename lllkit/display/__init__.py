"""Pictures, plots and widgets."""

from lllkit.display import profiles  # noqa: F401 (it registers its summaries)
from lllkit.display.summaries import summary


def mimebundle(obj: object) -> dict[str, str]:
    return {"text/plain": repr(obj), "text/html": str(summary(obj))}
