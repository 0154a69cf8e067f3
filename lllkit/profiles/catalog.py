"""The methods for profiles, by the name of their criterion."""

from lllkit.profiles.cluster import ClusterMethod
from lllkit.profiles.general import GeneralMethod
from lllkit.profiles.method import Method
from lllkit.profiles.shearer import ShearerMethod
from lllkit.profiles.symmetric import SymmetricMethod

METHODS: dict[str, Method] = {
    method.name: method
    for method in (SymmetricMethod(), GeneralMethod(), ClusterMethod(), ShearerMethod())
}
