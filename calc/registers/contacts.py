"""The lab's people and its customers."""

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Field
from masslab.calc.forms.words import tr
from masslab.calc.registers.entry import Offer, plain_register

_PERSON = {"name": Field(tr("Full name")), "role": Field(tr("Role")), "licence": Field(tr("Licence number"))}
_CUSTOMER = {
    "name": Field(tr("Name")),
    "address": Field(tr("Address")),
    "contact": Field(tr("Contact")),
    "phone": Field(tr("Telephone")),
}
PROCEDURES = (
    plain_register("person", tr("Someone who verifies, reviews or approves. Names are not logins."), _PERSON, ()),
    plain_register("customer", tr("A customer. One that is typed on a job is added here too."), _CUSTOMER, ["address"]),
)


def customer_offer(customer: Worksheet) -> Offer:
    return Offer(
        customer.text("name"), {"customer": customer.text("name"), "customer_address": customer.text("address")}
    )
