"""What a reader can change in the outbreak chapter."""

from typing import TYPE_CHECKING, Any, Literal

from pydantic import Field, field_validator

from ..._errors import InputError
from ...parameters import ChapterParameters, Factor

if TYPE_CHECKING:
    from ...inputs import Loaded

_QUICK_DRAWS = 200


class Parameters(ChapterParameters):
    """The parameters of the outbreak chapter."""

    country: str = Field("Kenya", description="Name or ISO code of one of the 152 countries")
    r0: float = Field(1.8, gt=0, le=20, description="Reproduction number with no intervention")
    intervention: Literal[
        "school-closure", "school-closure-and-distancing", "workplace-distancing", "none"
    ] = Field("school-closure", description="What is done, from first case to last")
    scaling: dict[Literal["home", "work", "school", "other", "all"], Factor] = Field(
        {}, description="Further factors on contacts by setting, such as {work: 0.5, other: 0.7}"
    )
    child_susceptibility: float = Field(
        1.0, gt=0, le=5, description="Susceptibility under age 20, relative to adults"
    )
    generation_days: float = Field(6.6, ge=1, le=30, description="Mean generation time, in days")
    ifr_scale: float = Field(
        1.0, gt=0, le=5, description="Multiplies the infection fatality ratio at every age"
    )
    male_share_of_deaths: float = Field(
        0.6, ge=0, le=1, description="Share of deaths that are men's, at every age (an assumption)"
    )
    oldest_age: int = Field(100, ge=80, le=100, description="Age at which the band 80+ ends")
    population: int | None = Field(
        None, ge=1000, le=10**10, description="Number of people; by default the country's in 2010"
    )
    r0_uncertainty: float = Field(
        1.1, ge=1, le=3, description="R0 lies within this factor of r0, with 95% probability"
    )
    ifr_uncertainty: float = Field(
        2.0, ge=1, le=10, description="The IFR lies within this factor, with 95% probability"
    )
    draws: int = Field(1000, ge=100, le=10_000, description="Draws carried through every step")

    @field_validator("intervention", mode="before")
    @classmethod
    def _hyphenated(cls, name: Any) -> Any:
        return "-".join(name.replace("_", " ").split()) if isinstance(name, str) else name

    @property
    def draws_in_force(self) -> int:
        """The number of draws in this run."""
        return min(self.draws, _QUICK_DRAWS) if self.quick else self.draws

    def needed_sources(self) -> tuple[str, ...]:
        return ("contact-matrices", "orphanhood", "outbreak")

    def read_inputs(self) -> "dict[str, Loaded[Any]]":
        from ...inputs import country_name, resolve_country
        from ...sources import published

        code, covered = resolve_country(self.country), published("contact-matrices", "countries")
        if code not in set(covered["iso3"]):
            raise InputError(
                f"Parameter country: {country_name(code)} is not among the {len(covered)} that "
                "have contact matrices. Choose a similar country, and set population."
            )
        return {}
