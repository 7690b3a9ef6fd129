"""A request schema for each parametric family, made from the family's own description."""

from abc import abstractmethod
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, create_model, model_validator

from stress_strength.analyses.schema import Json, Schema, Text
from stress_strength.compute.arrays import Values
from stress_strength.compute.distributions import FAMILIES, Distribution, Exponential, Family
from stress_strength.compute.distributions.family import LARGEST, SMALLEST, require
from stress_strength.compute.outcomes import InputError

Value = Annotated[float, Field(strict=True, ge=-LARGEST, le=LARGEST)]
_Size = Annotated[float, Field(strict=True, gt=0, le=LARGEST)]
_MOMENT_FIELDS = {
    "mean": (Value, "The mean of the variable itself; with `sd` or `cov`."),
    "sd": (_Size, "The standard deviation of the variable itself; with `mean`."),
    "cov": (_Size, "The coefficient of variation, sd / |mean|, as a fraction; with `mean`."),
}
_RATE_FIELD = {"rate": (_Size, "1 / scale, in place of `scale`.")}


def is_none(value: object) -> bool:
    """Unused fields are left out of a distribution, so that it reads as one would write it."""
    return value is None


class Spec(Schema):
    """A distribution as a request gives it."""

    family: str
    unit: Text | None = Field(default=None, exclude_if=is_none)
    """Free text. Two different units in one comparison are refused, not converted."""

    @abstractmethod
    def build(self) -> Distribution: ...

    def stated_unit(self) -> str | None:
        """The unit given here or on any distribution inside this one."""
        return (self.unit or "").strip() or None

    def as_json(self) -> Json:
        return self.model_dump(mode="json", exclude_none=True)


class FamilySpec(Spec):
    member: ClassVar[type[Family]]

    def given(self) -> dict[str, float]:
        """The numbers that the request holds, in whichever form."""
        return {name: value for name, value in vars(self).items() if isinstance(value, float)}

    def build(self) -> Family:
        return build_family(self.member, self.given())

    @model_validator(mode="after")
    def _usable(self) -> Self:
        self.build()
        return self


def build_family(family: type[Family], given: dict[str, Values]) -> Family:
    """A checked member from either form of its parameters, which may be arrays."""
    own = {each.name: each for each in family.parameters()}
    if "rate" in given:
        require("scale" not in given, "Give `scale` or `rate`, not both.", "rate")
        require(given["rate"] >= SMALLEST, f"`rate` must be at least {SMALLEST:g}.", "rate")
        given = {name: value for name, value in given.items() if name != "rate"} | {
            "scale": 1 / given["rate"]
        }
    if not given.keys() <= own.keys():
        return _from_moments(family, given)
    for name, parameter in own.items():
        if name not in given and not parameter.optional:
            raise InputError(f"`{name}` is missing. {_forms(family)}", name)
    member = family(**given)
    member.check()
    return member


def _from_moments(family: type[Family], given: dict[str, Values]) -> Family:
    others = {name: value for name, value in given.items() if name not in _MOMENT_FIELDS}
    beside = family.beside_moments or ()
    for name in others:
        if name not in beside:
            raise InputError(
                f"`{name}` cannot be mixed with mean and scatter. {_forms(family)}", name
            )
    for each in family.parameters():
        if each.name in beside and not each.optional and each.name not in given:
            raise InputError(f"`{each.name}` is missing. {_forms(family)}", each.name)
    require("mean" in given, f"`mean` is missing. {_forms(family)}", "mean")
    require(not {"sd", "cov"} <= given.keys(), "Give `sd` or `cov`, not both.", "cov")
    scatter = "cov" if "cov" in given else "sd"
    require(scatter in given, f"`sd` or `cov` is missing. {_forms(family)}", "sd")
    require(given[scatter] > 0, f"`{scatter}` must be positive.", scatter)
    mean, sd = given["mean"], given[scatter]
    if scatter == "cov":
        require(mean != 0, "A `cov` means nothing when the mean is 0. Give `sd`.", "cov")
        sd = sd * abs(mean)
    try:
        member = family.from_moments(mean, sd, **others)
    except InputError as error:
        error.path = (scatter,) if error.path == ("sd",) else error.path
        raise
    try:
        member.check()
    except InputError as error:
        message = f"No {family.name} distribution has this mean and scatter: {error.message}"
        raise InputError(message, scatter) from None
    return member


def _forms(family: type[Family]) -> str:
    needed = [each.name for each in family.parameters() if not each.optional]
    own = " and ".join(f"`{name}`" for name in needed)
    if family is Exponential:
        own += " (or `rate`)"
    if family.beside_moments is None:
        return f"The {family.name} family takes {own}."
    if "mean" in needed:
        return f"The {family.name} family takes `mean` with `sd` or `cov`."
    also = "".join(f", and `{name}`" for name in needed if name in family.beside_moments)
    return f"The {family.name} family takes either {own}, or `mean` with `sd` or `cov`{also}."


def _fields(family: type[Family]) -> dict[str, tuple[Any, str]]:
    fields: dict[str, tuple[Any, str]] = {
        each.name: (_Size if each.positive else Value, each.description)
        for each in family.parameters()
    }
    if family is Exponential:
        fields |= _RATE_FIELD
    if family.beside_moments is not None:
        fields |= {name: field for name, field in _MOMENT_FIELDS.items() if name not in fields}
    return fields


def _schema(family: type[Family]) -> type[FamilySpec]:
    fields: dict[str, Any] = {
        name: (kind | None, Field(default=None, description=description, exclude_if=is_none))
        for name, (kind, description) in _fields(family).items()
    }
    fields["family"] = (Literal[family.name], ...)
    schema: type[FamilySpec] = create_model(
        f"{family.__name__}Distribution",
        __base__=FamilySpec,
        __doc__=f"{_forms(family)} Density: {family.density}",
        __module__=__name__,
        **fields,
    )
    schema.member = family
    return schema


FAMILY_SPECS = {name: _schema(family) for name, family in FAMILIES.items()}
