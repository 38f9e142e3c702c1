"""The screens of the station as a whole: home, registers, certificates and what falls due."""
