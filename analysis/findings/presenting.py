"""The findings as sentences and a table, for their page and the board's report."""

from analysis.calc.ranges import Range, roughly
from analysis.findings.finding import Finding, Findings
from analysis.models.actions import Action, State
from analysis.models.decisions import Decisions
from core.tables.table import Cell, Column, Table, counted, with_unit
from core.units import Units

METHOD = (
    "Each saving is for a year like this one, if that alone is done. Its range allows for the "
    "errors of every meter and test behind it. The order is by the saving less the yearly cost of "
    "the capital. Water that is no longer pumped cannot also be pumped more cheaply, so what each "
    "adds counts only what those above it leave."
)


def in_words(cost: Range, units: Units, when: str = "") -> str:
    """Such as "about $5,800 a year ($4,700 to $6,900)"."""
    shown = cost.rounded()
    low, likely, high = (with_unit(end, "cost", units, 0) for end in vars(shown).values())
    return f"{likely}{when}" if low == high else f"about {likely}{when} ({low} to {high})"


def answer(found: Findings, units: Units, has_set_aside: bool = False) -> str:
    sentences = []
    if found.yearly_cost:
        sentences.append(
            f"These steps together would save {in_words(found.yearly, units, ' a year')}."
        )
    if found.once_cost:
        sentences.append(
            f"Refunds of {in_words(found.once, units)} are worth asking for on past bills."
        )
    if has_set_aside and not (sentences or found.leads):
        sentences.append("All that was found has been done, put off or dismissed.")
    if not sentences:
        sentences.append(_without_advice(found))
    return " ".join(filter(None, [*sentences, found.part_year]))


def _without_advice(found: Findings) -> str:
    if found.leads:
        leads = counted(len(found.leads), "lead is", "leads are")
        return f"Nothing is sure enough to advise yet, but {leads} worth measuring."
    if found.part_year:
        return "It is too soon to say what is worth doing."
    if found.gaps:
        return f"The records of {found.year} show no wasted power, as far as they go."
    return f"The records of {found.year} show nothing worth doing."


def saving_in_words(finding: Finding, units: Units) -> str:
    text = in_words(finding.saving, units, " a year" if finding.is_yearly else "")
    if finding.demand_cost:
        demand = with_unit(roughly(finding.demand_cost), "cost", units, 0)
        text += f", with {demand} of that from a lower peak"
    return text


def capital_in_words(finding: Finding, units: Units) -> str:
    if finding.capital_cost:
        cost = with_unit(finding.capital_cost, "cost", units, 0)
        text = f"It costs {cost}, and pays back in about {finding.payback_years:.1f} years."
    elif finding.yearly_capital_cost:
        text = "Get a price first."
    else:
        return ""
    return text if finding.still_pays else f"{text} It does not pay once those above it are done."


def _state_on_the_list(action: Action | None) -> str | None:
    if action is None:
        return None
    return "Due again" if action.state == State.PUT_OFF else action.get_state_display()


def findings_table(
    found: Findings, units: Units, linked: bool = True, decisions: Decisions | None = None
) -> Table:
    rows = []
    for number, finding in enumerate(found.findings, 1):
        saving = finding.saving.rounded()
        is_unpriced = finding.yearly_capital_cost and not finding.capital_cost
        action = decisions.on(finding.key) if decisions else None
        rows.append(
            {
                "title": Cell(finding.title, f"#finding-{number}" if linked else ""),
                "saved_cost": Cell(saving.likely, mark="" if finding.is_yearly else "once"),
                "low_cost": saving.low,
                "high_cost": saving.high,
                "added_cost": finding.added.rounded().likely if finding.is_yearly else None,
                "capital_cost": Cell(finding.capital_cost, mark="no price" if is_unpriced else ""),
                "payback_years": finding.payback_years,
                "state": _state_on_the_list(action),
            }
        )
    columns = [
        Column("title", "What to do"),
        Column("saved_cost", "Saves a year", 0),
        Column("low_cost", "At least", 0),
        Column("high_cost", "At most", 0),
        Column("added_cost", "Adds", 0),
        Column("capital_cost", "Costs", 0),
        Column("payback_years", "Payback (years)", 1),
    ]
    if any(row["state"] for row in rows):
        columns.append(Column("state", "State"))
    total = {"title": "Together, a year", "added_cost": found.yearly.rounded().likely}
    return Table("Findings", columns, rows, units, total if found.yearly_cost else None)
