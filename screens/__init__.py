"""The screens, and the pieces that they share."""
