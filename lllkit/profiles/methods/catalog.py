"""The methods for profiles, by the name of their criterion."""

from lllkit.profiles.methods.cluster import ClusterMethod
from lllkit.profiles.methods.general import GeneralMethod
from lllkit.profiles.methods.method import Method
from lllkit.profiles.methods.shearer import ShearerMethod
from lllkit.profiles.methods.symmetric import SymmetricMethod

METHODS: dict[str, Method] = {
    method.name: method
    for method in (SymmetricMethod(), GeneralMethod(), ClusterMethod(), ShearerMethod())
}
