"""The regulations as data, and the verdicts that follow from them."""
