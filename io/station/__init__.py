"""What can be done at a station. The screens, the commands and scripts all come through here."""
