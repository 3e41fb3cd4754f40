"""What a reader can change in the outbreak chapter."""

from typing import Any, Literal

from pydantic import Field, field_validator

from ...parameters import ChapterParameters, Factor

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
    oldest_age: int = Field(100, ge=80, le=100, description="Age at which the age group 80+ ends")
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

    @property
    def intervention_name(self) -> str:
        """The named intervention, in words."""
        return self.intervention.replace("-", " ").capitalize().replace("None", "No intervention")

    @property
    def scenario_name(self) -> str:
        """What to call the scenario that is set beside doing nothing."""
        if self.scaling:
            return "Your scenario"
        return "No change" if self.intervention == "none" else self.intervention_name

    def needed_sources(self) -> tuple[str, ...]:
        return ("contact-matrices", "orphanhood", "outbreak")
