"""A certificate is issued between its last reading and its expiry. A date from a wrong clock can be corrected."""

from masslab.calc.certificates.obstacles import Obstacle
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.words import InputError, tr


def wrongly_dated(evaluation: Evaluation, today: str) -> list[Worksheet]:
    """The record, or those of a job's sheets, whose date cannot be right: after today, or before the weights came."""
    sheets, earliest = [sheet.ws for sheet in evaluation.sheets.values()], evaluation.ws.text("arrived")[:10]
    if not sheets:
        return [evaluation.ws] if evaluation.ws.text("date") > today else []
    earliest = earliest if earliest <= today else ""
    return [ws for ws in sheets if "operator" in ws and not earliest <= ws.text("date") <= today]


def date_obstacles(evaluation: Evaluation, today: str) -> list[Obstacle]:
    last = max((ws.text("date") for ws in wrongly_dated(evaluation, today)), default="")
    text = tr(
        "Readings are dated {date}, and today is {today}. "
        "Set the clock right; if it was wrong then, correct their date.",
        date=last,
        today=today,
    )
    if last <= today:
        text = tr(
            "Readings are dated {date}, before the weights arrived. Correct their date, or the arrival.", date=last
        )
    arrived, record = evaluation.ws.text("arrived")[:10], evaluation.ws.record
    if not last and record and min(arrived, record.created[:10]) > today:  # two witnesses against the clock
        text = tr(
            "The weights arrived on {date}, and today is {today}. Set the clock right, or correct the arrival.",
            date=arrived,
            today=today,
        )
        return [Obstacle("date", text)]
    return [Obstacle("date", text)] if last else []


def expiry_obstacles(evaluation: Evaluation, today: str) -> list[Obstacle]:
    ends = (each.valid_until for each in (evaluation.findings if evaluation.complete else ()) if each.kind != "notice")
    ended = min((day for day in ends if day and day < today), default="")
    text = tr(
        "Its validity would have ended on {date}, and today is {today}. "
        "Check the clock and the readings' date; if they are right, the weights must be weighed again.",
        date=ended,
        today=today,
    )
    return [Obstacle("expired", text)] if ended else []


def check_new_date(evaluation: Evaluation, day: str, today: str) -> None:
    arrived = evaluation.ws.text("arrived")[:10]
    if not wrongly_dated(evaluation, today):
        raise InputError(tr("no readings are dated after today or before the weights arrived"), "date")
    if day > today or day < arrived <= today:
        raise InputError(tr("it must lie between the weights' arrival and today"), "date")
